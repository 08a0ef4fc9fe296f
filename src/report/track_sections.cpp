#include <algorithm>

#include "report/plot.hpp"
#include "report/sections.hpp"

namespace lutra::report {
namespace {

// All tracks share these, so the file's size does not grow with the study's.
constexpr std::size_t overview_fixes = 10'000;
constexpr std::size_t close_up_fixes = 20'000;

std::size_t share_of(std::size_t fixes, std::size_t tracks) {
  return std::clamp<std::size_t>(fixes / std::max<std::size_t>(tracks, 1), 10, 2000);
}

bool is_thinned(const Analysis& analysis, std::size_t most_fixes) {
  return std::ranges::any_of(analysis.tags, [&](const TagSummary& tag) { return tag.fixes.size() > most_fixes; });
}

std::string spelt_depths(const TagSummary& tag) {
  const std::string least = figure(tag.depths_m.low, 1);
  const std::string most = figure(tag.depths_m.high, 1);
  return (least == most ? least : least + " to " + most) + (tag.facts->has_left_depth_range ? " or more" : "");
}

Markup table_of_tags(const Analysis& analysis) {
  HtmlTable table{{"#No.", "Tag", "First and last heard", "#Detections", "#Receivers", "#Fixes", "#Median sigma (m)",
                   "#Median speed (m/s)", "#Depth (m)", "Remarks"}};
  for (const TagSummary& tag : analysis.tags) {
    if (tag.is_false() && tag.fixes.empty()) continue;
    const Markup key = tag.fixes.empty() ? Markup{} : html(R"(<i style="color:{}"></i>)", colour_of(tag.number - 1));
    Markup details;
    for (const std::string& text : {tag.facts->name.empty() ? "" : tag.facts->code, tag.facts->species}) {
      if (!text.empty()) details += html("<small class=\"tag\">{}</small>", text);
    }
    table.add({html("{}{}", key, tag.number), html("{}{}", link_to(tag), details),
               html("<time>{}</time><br><time>{}</time>", spelt_time(tag.detections.front().time_s),
                    spelt_time(tag.detections.back().time_s)),
               grouped(tag.detections.size()), grouped(tag.receivers), grouped(tag.fixes.size()),
               figure(tag.median_sigma_m, 1), figure(tag.median_speed_mps, 2), spelt_depths(tag), remarks_on(tag)});
  }
  return table.markup();
}

// Depth, speed and sigma, one above the other on one axis of time.
Markup plots_over_time(const Dataset& dataset, const TagSummary& tag, std::size_t bin_count) {
  struct Series {
    const char* title;
    std::vector<Sample> samples;
    bool is_reversed = false;
  };
  std::vector<Series> all{{"Depth (m)", {}, true}, {"Speed over ground (m/s)"}, {"Sigma (m)"}};
  for (std::size_t i = 0; i < tag.detections.size(); ++i) {
    const Heard& heard = tag.detections[i];
    if (std::isfinite(heard.depth_m) && !tag.is_doubtful[i]) all[0].samples.push_back({heard.time_s, heard.depth_m});
  }
  for (const tracking::Fix& fix : tag.fixes) {
    if (tag.is_vague(fix)) continue;
    all[1].samples.push_back({fix.time_s, fix.velocity_mps.length()});
    all[2].samples.push_back({fix.time_s, fix.sigma_m});
  }
  std::erase_if(all, [](const Series& series) { return series.samples.empty(); });
  Extent times_s;
  for (const Series& series : all) {
    for (const Sample& sample : series.samples) times_s.include(sample.x);
  }
  Markup plots;
  for (const Series& series : all) {
    const std::vector<Bin> bins = bin_samples(series.samples, times_s, bin_count);
    Extent values{0, 0.1};
    for (const Bin& bin : bins) values = {std::min(values.low, bin.low), std::max(values.high, bin.high)};
    const bool is_last = &series == &all.back();
    Axis y = Axis::of_numbers(values, series.title, 3);
    y.is_reversed = series.is_reversed;
    Plot plot{{520, 368 / static_cast<double>(all.size()) + (is_last ? 16 : 0)},
              Axis::of_time(times_s, is_last ? dataset.clock : "", 7),
              std::move(y)};
    plot.add_bins(bins, bin_count, colour_of(tag.number - 1));
    plots += plot.svg(fmt::format("{} of {} over time", series.title, tag.facts->label()));
  }
  return plots;
}

std::string facts_of(const TagSummary& tag) {
  Names facts;
  if (!tag.facts->name.empty()) facts.push_back(tag.facts->code);
  if (!tag.facts->species.empty()) facts.push_back(tag.facts->species);
  facts.push_back(fmt::format("{} in {}", counted(tag.fixes.size(), "fix", "fixes"),
                              spelt_duration(tag.fixes.back().time_s - tag.fixes.front().time_s)));
  facts.push_back(fmt::format("median sigma {} m", figure(tag.median_sigma_m, 1)));
  const auto vague = std::ranges::count_if(tag.fixes, [&](const tracking::Fix& fix) { return tag.is_vague(fix); });
  if (vague > 0) facts.push_back(fmt::format("{} vague (sigma over {:.0f} m)", grouped(vague), tag.vague_sigma_m));
  if (tag.depths_m.is_empty()) facts.emplace_back("no depths");
  return join(facts, " · ");
}

}  // namespace

Markup link_to(const TagSummary& tag) {
  if (tag.fixes.empty() || tag.number > most_close_ups)
    return html("<span class=\"tag\">{}</span>", tag.facts->label());
  return html("<a class=\"tag\" href=\"#tag-{}\">{}</a>", tag.number, tag.facts->label());
}

Markup tracks_section(const Dataset& dataset, const Analysis& analysis, TrackMaps& maps) {
  Markup section;
  if (maps.has_places()) {
    const std::size_t most_fixes = share_of(overview_fixes, analysis.tracks);
    std::string caption = fmt::format("The middle of the {} is at {}.", maps.has_chart() ? "chart" : "map",
                                      spelt_place(dataset, maps.middle_m()));
    if (maps.has_chart()) caption += " Water under 5 m deep is darker, and what is not charted is grey.";
    if (analysis.tracks > most_named_tracks) caption += " The numbers are those of the table.";
    if (is_thinned(analysis, most_fixes))
      caption += fmt::format(" Each track is thinned to {} fixes, evenly chosen.", grouped(most_fixes));
    if (analysis.tracks > 0) caption += " Vague fixes are shown only in each track's close-up.";
    Names rough;
    for (const TagSummary& tag : analysis.tags) {
      if (analysis.is_rough(tag)) rough.push_back(tag.facts->label());
    }
    if (!rough.empty())
      caption += fmt::format(" So is the uncertainty of {}, which would hide the rest.", listed(rough, 8));
    section +=
        html("<figure class=\"{}\">{}{}<figcaption>{}</figcaption></figure>\n",
             analysis.tracks > most_named_tracks ? "crowd" : "few", maps.overview(most_fixes), maps.legend(), caption);
  }
  section += table_of_tags(analysis);
  return section;
}

Markup fish_section(const Dataset& dataset, const Analysis& analysis, TrackMaps& maps) {
  const std::size_t shown = std::min(analysis.tracks, most_close_ups);
  if (shown == 0) return {};
  const std::size_t most_fixes = share_of(close_up_fixes, shown);
  const std::size_t bin_count = shown <= 20 ? 300 : 100;
  std::string note = fmt::format(
      "The plots divide each track's time into {} bins. The line is the median of a bin, and the band spans its lowest "
      "and highest value. A fix is vague if its sigma is over 10 m and over four times the track's median. Those are "
      "grey crosses on the map, and are left out of the line and the plots.",
      bin_count);
  if (is_thinned(analysis, most_fixes))
    note += fmt::format(" Each map is thinned to {} fixes, evenly chosen.", grouped(most_fixes));
  if (shown < analysis.tracks)
    note += fmt::format(" Only the first {} of {} tracks are shown.", shown, grouped(analysis.tracks));
  Markup section = html("<p class=\"note\">{}</p>\n", note);
  for (const TagSummary& tag : analysis.tags) {
    if (tag.fixes.empty() || tag.number > most_close_ups) continue;
    section += html(
        "<article id=\"tag-{0}\"><h3><span class=\"no\">{0}</span>{1} {2}</h3><p class=\"note\">{3}</p>\n"
        "<div class=\"fish\"><div>{4}</div><div>{5}</div></div></article>\n",
        tag.number, tag.facts->label(), remarks_on(tag), facts_of(tag), maps.close_up(tag, most_fixes),
        plots_over_time(dataset, tag, bin_count));
  }
  return section;
}

}  // namespace lutra::report
