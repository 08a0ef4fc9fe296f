#include "report/report.hpp"

#include "base/time.hpp"
#include "base/version.hpp"
#include "report/sections.hpp"

namespace lutra::report {
namespace {

constexpr const char* style_sheet = R"(
:root { --ink: #13222c; --soft: #4d5d68; --rule: #d8e0e5; --sea: #0b5c7a; color-scheme: only light; }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { max-width: 1008px; margin: auto; padding: 32px 24px; font: 15px/1.45 system-ui, sans-serif; color: var(--ink);
  background: #fff; font-variant-numeric: tabular-nums; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 30px; line-height: 1.2; }
h2 { margin: 44px 0 14px; padding-bottom: 4px; font-size: 21px; border-bottom: 2px solid var(--sea); }
h3 { margin: 22px 0 4px; font-size: 16px; }
p { margin: 6px 0; }
a { color: var(--sea); }
nav { display: flex; flex-wrap: wrap; gap: 2px 18px; margin-top: 14px; }
figure { margin: 0 0 20px; }
figcaption, .note, small, footer, dt { font-size: 13px; color: var(--soft); }
small { display: block; font-size: 12px; }
footer { margin-top: 40px; padding-top: 8px; border-top: 1px solid var(--rule); }
.tag { display: block; width: max-content; max-width: 13em; }
time { white-space: nowrap; }
code { overflow-wrap: anywhere; }
mark { padding: 0 6px; border: 1px solid #955800; border-radius: 9px; background: #fff4dd; color: #603900;
  font-size: 12px; font-weight: 500; white-space: nowrap; }
.figures { display: flex; flex-wrap: wrap; gap: 10px; margin: 20px 0 14px; }
.figures div { flex: 1 1 100px; padding: 8px 12px; border-radius: 8px; background: #f1f5f7; }
.figures dd { margin: 0; font-size: 23px; font-weight: 600; white-space: nowrap; }
.check { padding: 8px 14px; border-left: 4px solid #955800; background: #fffaf0; }
p.check { border-color: var(--sea); background: #f1f5f7; }
.check h3, .check ul { margin: 2px 0; }
.check ul { padding-left: 20px; }
.table { margin: 12px 0; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13.5px; }
th, td { padding: 4px 8px; text-align: left; border-bottom: 1px solid var(--rule); }
th { font-size: 12.5px; color: var(--soft); vertical-align: bottom; border-color: var(--soft); }
td { max-width: 600px; }
.n { text-align: right; }
td.n { white-space: nowrap; }
td i { display: inline-block; width: 14px; margin: 0 6px 3px 0; border-top: 4px solid; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 6px 0; padding: 0; list-style: none; font-size: 13px; }
.legend svg { display: inline; width: 26px; margin-right: 5px; vertical-align: -3px; }
article { margin-top: 18px; content-visibility: auto; contain-intrinsic-size: auto 450px; }
article h3 { margin: 0; }
.no { margin-right: 10px; color: var(--soft); font-weight: 400; }
.fish { display: grid; grid-template-columns: 420fr 520fr; gap: 20px; }
.clocks { display: grid; grid-template-columns: repeat(3, 1fr); gap: 8px 0; }
svg { display: block; width: 100%; font-size: 12px; fill: var(--ink); }
.map { border: 1px solid var(--soft); background: #f7fbfd; }
.plot { overflow: visible; }
.plot text, .faint { fill: var(--soft); }
.plot .title { fill: var(--ink); font-weight: 600; }
.faint { font-size: 10.5px; }
.mid { text-anchor: middle; }
.end { text-anchor: end; }
.name, .small { stroke: #fff; stroke-width: 3; stroke-linejoin: round; paint-order: stroke; }
.name { font-weight: 600; }
.small { font-size: 10.5px; fill: var(--soft); }
.grid, .axis, .band, .line, .way, .leap, .boat, .scale, .vague, .false { fill: none; }
.grid { stroke: #dfe6ea; }
.axis { stroke: var(--soft); }
.band { opacity: 0.28; }
.line, .way { stroke-width: 1.6; stroke-linejoin: round; stroke-linecap: round; }
.way, .leap, .first { stroke: currentColor; }
.crowd .way { stroke-width: 0.8; stroke-opacity: 0.5; }
.track:hover .way { stroke-width: 3.5; stroke-opacity: 1; }
.leap { stroke-dasharray: 5 4; }
.first { fill: #fff; stroke-width: 2; }
.last { fill: currentColor; stroke: #fff; }
.doubt { opacity: 0.22; }
.vague { stroke: #66757f; }
.boat { stroke: #66757f; stroke-dasharray: 1 3; stroke-linecap: round; }
.mooring { stroke: #fff; }
.unused { fill: #fff; stroke: var(--ink); stroke-width: 1.4; }
.scale { stroke: var(--ink); stroke-width: 1.6; }
.heard { stroke-width: 11; shape-rendering: crispEdges; }
.false { stroke: #b34700; stroke-width: 1.6; }
@media screen and (max-width: 700px) { .fish, .clocks { grid-template-columns: 1fr; } }
@page { margin: 14mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 10pt; }
  nav { display: none; }
  a { color: inherit; text-decoration: none; }
  h1 { font-size: 17pt; }
  h2 { margin-top: 22px; }
  h2, h3, h3 + .note { break-after: avoid; }
  article, figure, svg, tr { break-inside: avoid; }
  article { content-visibility: visible; }
  table, th, small, dt, figcaption, .note, .legend, mark { font-size: 8pt; }
  th, td { padding: 2px 4px; }
  .table { overflow: visible; }
}
)";

std::string dates_of(Extent times_s) {
  if (!has_date(times_s.high)) return {};
  const std::string first = format_utc(times_s.low, "%-d %B %Y");
  const std::string last = format_utc(times_s.high, "%-d %B %Y");
  return first == last ? ", " + first : fmt::format(", {} to {}", first, last);
}

}  // namespace

std::string make_report(Dataset dataset, const chart::Chart* chart) {
  const Analysis analysis = analyse(dataset);
  TrackMaps maps{dataset, analysis, chart};
  if (chart != nullptr && !maps.has_chart() && maps.has_places())
    dataset.warnings.emplace_back("the chart does not cover the tracks, so they are drawn on a grid");

  Markup contents;
  Markup sections;
  const auto add = [&](const char* id, const char* heading, const Markup& section) {
    if (section.empty()) return;
    contents += html("<a href=\"#{}\">{}</a>", id, heading);
    sections += html("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", id, heading, section);
  };
  add("tracks", "Tracks", tracks_section(dataset, analysis, maps));
  add("whereabouts", "Where each tag last was", whereabouts_section(dataset, analysis));
  add("flags", "Flags", flags_section(dataset, analysis));
  add("presence", "Who was heard when", presence_section(dataset, analysis));
  add("range", "Detection against range", range_section(dataset, analysis));
  add("receivers", "Receivers and clocks", receivers_section(dataset, analysis));
  add("fish", "Each track", fish_section(dataset, analysis, maps));
  add("inputs", "Inputs and settings", inputs_section(dataset));

  const Extent& times_s = analysis.times_s;
  const std::string title = (dataset.title.empty() ? "Fish tracks" : dataset.title) + dates_of(times_s);
  const std::string period =
      times_s.is_empty() ? "Nothing was heard."
                         : fmt::format("{} of detections, from {} to {} ({}).", spelt_duration(times_s.length()),
                                       spelt_time(times_s.low), spelt_time(times_s.high), dataset.clock);
  return html(
             "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
             "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
             "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<title>{0}</title><style>{1}</style></head>\n<body><header><h1>{0}</h1><p>{2}</p>\n{3}<nav>{4}</nav>"
             "</header>\n{5}<footer>Made by Lutra {6}. Sigma is a fix's standard deviation along each axis; the tag is "
             "within two sigma of it with a chance of 86 %.</footer></body></html>\n",
             title, Markup::raw(style_sheet), period, summary_section(dataset, analysis), contents, sections, version())
      .str();
}

}  // namespace lutra::report
