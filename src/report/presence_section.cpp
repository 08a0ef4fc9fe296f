#include <algorithm>
#include <array>

#include "report/plot.hpp"
#include "report/sections.hpp"

namespace lutra::report {
namespace {

constexpr std::size_t presence_bins = 180;
constexpr std::size_t most_presence_rows = 240;

// From light to dark, so that they print in grey.
constexpr std::array shades{"#b3d3e8", "#6baed6", "#2677b5", "#08306b"};

// A tag's or a receiver's detections in each bin of time.
struct PresenceRow {
  std::string label;
  std::vector<std::uint32_t> counts = std::vector<std::uint32_t>(presence_bins);
  std::vector<bool> has_doubtful = std::vector<bool>(presence_bins);
};

// The least count of each shade. They rise by a constant factor.
std::vector<std::uint32_t> shade_floors(const std::vector<PresenceRow>& rows) {
  std::uint32_t most = 1;
  for (const PresenceRow& row : rows) most = std::max(most, std::ranges::max(row.counts));
  std::vector<std::uint32_t> floors;
  for (std::size_t shade = 0; shade < shades.size(); ++shade) {
    const auto floor =
        static_cast<std::uint32_t>(round_step(std::pow(most, static_cast<double>(shade) / shades.size())));
    if (floor <= most && (floors.empty() || floor > floors.back())) floors.push_back(floor);
  }
  return floors;
}

// The darkest shades are used where there are fewer floors than shades.
const char* shade_of(std::size_t level, std::size_t levels) { return shades.at(shades.size() - levels + level); }

Markup presence_plot(std::span<const PresenceRow> rows, const Axis& time, Extent times_s,
                     const std::vector<std::uint32_t>& floors, std::string_view about) {
  constexpr double row_px = 15;
  const auto count = static_cast<double>(rows.size());
  Axis names{.extent = {-0.6, count - 0.4}, .is_reversed = true};
  for (const PresenceRow& row : rows) names.ticks.push_back({static_cast<double>(names.ticks.size()), row.label});
  Plot plot{{960, 63 + row_px * count, 190}, time, std::move(names)};
  const auto edge_px = [&](std::size_t bin) {
    return plot.x_px(times_s.low + times_s.length() * static_cast<double>(bin) / presence_bins);
  };
  std::vector<std::string> strokes(floors.size());
  std::string crosses;
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const PresenceRow& row = rows[index];
    const double y = plot.y_px(static_cast<double>(index));
    const auto level = [&](std::size_t bin) {
      return std::ranges::upper_bound(floors, row.counts[bin]) - floors.begin();
    };
    for (std::size_t first = 0, last = 1; first < presence_bins; first = last++) {
      while (last < presence_bins && level(last) == level(first)) ++last;
      if (level(first) > 0)
        strokes[level(first) - 1] += fmt::format("M{:.1f} {:.0f}H{:.1f}", edge_px(first), y, edge_px(last));
    }
    for (std::size_t bin = 0; bin < presence_bins; ++bin) {
      if (row.has_doubtful[bin]) crosses += fmt::format("M{:.0f} {:.0f}l6 6m0-6-6 6", edge_px(bin) - 1, y - 3);
    }
  }
  for (std::size_t level = 0; level < floors.size(); ++level)
    plot.add(html(R"(<path class="heard" stroke="{}" d="{}"/>)", shade_of(level, floors.size()), strokes[level]));
  plot.add(html(R"(<path class="false" d="{}"/>)", crosses));
  return plot.svg(about);
}

Markup presence_figure(const std::vector<PresenceRow>& rows, std::size_t left_out, Extent times_s,
                       const std::string& clock, std::string_view about) {
  // So many rows fit on a printed page.
  constexpr std::size_t rows_per_plot = 60;
  const std::vector<std::uint32_t> floors = shade_floors(rows);
  Markup plots;
  for (std::size_t first = 0; first < rows.size(); first += rows_per_plot) {
    plots += presence_plot(std::span{rows}.subspan(first, std::min(rows_per_plot, rows.size() - first)),
                           Axis::of_time(times_s, clock, 10), times_s, floors, about);
  }
  Markup keys = html("<li>Detections in {}:</li>", spelt_duration(times_s.length() / presence_bins));
  for (std::size_t level = 0; level < floors.size(); ++level) {
    const std::size_t top = level + 1 < floors.size() ? floors[level + 1] - 1 : 0;
    keys += html(R"(<li><svg viewBox="0 -8 26 16"><path class="heard" stroke="{}" d="M4 0h20"/></svg>{}{}</li>)",
                 shade_of(level, floors.size()), grouped(floors[level]),
                 top == 0              ? " or more"
                 : top > floors[level] ? " to " + grouped(top)
                                       : "");
  }
  if (std::ranges::any_of(rows, [](const PresenceRow& row) { return std::ranges::count(row.has_doubtful, true) > 0; }))
    keys +=
        html(R"(<li><svg viewBox="0 -8 26 16"><path class="false" d="M14-3l6 6m0-6-6 6"/></svg>probably false</li>)");
  if (left_out > 0) keys += html("<li>{} more rows are left out.</li>", grouped(left_out));
  return html("<h3>{}</h3><div>{}<ul class=\"legend\">{}</ul></div>\n", about, plots, keys);
}

}  // namespace

Markup presence_section(const Dataset& dataset, const Analysis& analysis) {
  if (analysis.tags.empty()) return {};
  constexpr std::size_t most_letters = 26;
  constexpr double least_span_s = presence_bins;
  const Extent times_s{analysis.times_s.low, std::max(analysis.times_s.high, analysis.times_s.low + least_span_s)};

  // The tags that are probably false share the last row, since they may be thousands.
  std::vector<PresenceRow> tags;
  PresenceRow false_tags;
  std::size_t false_count = 0;
  std::vector<PresenceRow> receivers(std::min(dataset.receivers.size(), most_presence_rows));
  for (const TagSummary& tag : analysis.tags) {
    PresenceRow own{shortened(tag.facts->label() + (tag.facts->is_sync_tag() ? " (sync)" : ""), most_letters)};
    PresenceRow& row = tag.is_false() ? false_tags : own;
    for (std::size_t i = 0; i < tag.detections.size(); ++i) {
      const Heard& heard = tag.detections[i];
      const std::size_t bin = times_s.part_of(heard.time_s, presence_bins);
      if (heard.receiver < receivers.size()) ++receivers[heard.receiver].counts[bin];
      if (tag.is_doubtful[i]) row.has_doubtful[bin] = true;
      if (!tag.is_doubtful[i]) ++row.counts[bin];
    }
    false_count += tag.is_false() ? 1 : 0;
    if (!tag.is_false() && tags.size() < most_presence_rows) tags.push_back(std::move(own));
  }
  const std::size_t tags_left_out = analysis.tags.size() - false_count - tags.size();
  false_tags.label = counted(false_count, "doubtful code");
  if (false_count > 0) tags.push_back(std::move(false_tags));
  for (std::size_t i = 0; i < receivers.size(); ++i)
    receivers[i].label = shortened(dataset.receivers[i].name, most_letters);
  std::ranges::sort(receivers, {}, &PresenceRow::label);

  Markup section = presence_figure(tags, tags_left_out, times_s, dataset.clock, "Each tag, at any receiver");
  section += presence_figure(receivers, dataset.receivers.size() - receivers.size(), times_s, dataset.clock,
                             "Each receiver, of any tag");
  return section;
}

}  // namespace lutra::report
