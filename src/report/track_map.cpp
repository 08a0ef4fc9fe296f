#include "report/track_map.hpp"

#include <algorithm>

#include "chart/drawing.hpp"
#include "report/plot.hpp"

namespace lutra::report {
namespace {

// Close-ups are drawn on a grid once the charts under the maps have taken this much of the file.
constexpr std::size_t most_chart_bytes = 3'000'000;

// The depth under which the chart's water is drawn darker.
constexpr double shallow_m = 5;

constexpr const char* mooring_shape = "m0-6 5.5 10h-11z";

chart::Box box_of(const TagSummary& tag, double sigmas) {
  chart::Box box;
  for (const tracking::Fix& fix : tag.fixes) {
    if (tag.is_vague(fix)) continue;
    const NorthEast doubt_m{sigmas * fix.sigma_m, sigmas * fix.sigma_m};
    box.include(fix.place_m - doubt_m);
    box.include(fix.place_m + doubt_m);
  }
  return box;
}

chart::Point on_chart(const Dataset& dataset, const chart::Chart* chart, NorthEast place_m) {
  return chart != nullptr ? chart->plane().to_point(displaced(*dataset.origin, place_m)) : place_m;
}

chart::Box on_chart(const Dataset& dataset, const chart::Chart* chart, const chart::Box& box) {
  chart::Box moved;
  for (const double north_m : {box.low.north, box.high.north}) {
    for (const double east_m : {box.low.east, box.high.east})
      moved.include(on_chart(dataset, chart, NorthEast{north_m, east_m}));
  }
  return moved;
}

}  // namespace

// One map, while it is drawn.
class TrackMaps::Sheet {
public:
  Sheet(const Dataset& dataset, const chart::Chart* chart, const chart::Box& box, double width_px, double height_px)
      : dataset_{dataset}, chart_{chart}, width_px_{width_px}, height_px_{height_px} {
    constexpr double least_span_m = 20;
    const double border_px = width_px / 16;
    const chart::Box shown = on_chart(dataset, chart, box);
    px_per_m_ = std::min((width_px - 2 * border_px) / std::max(shown.span().east, least_span_m),
                         (height_px - 2 * border_px) / std::max(shown.span().north, least_span_m));
    const NorthEast half_m = NorthEast{height_px, width_px} * (0.5 / px_per_m_);
    view_ = {shown.middle() - half_m, shown.middle() + half_m};
    chart != nullptr ? add_chart() : add_grid();
    for (const ReceiverFacts& receiver : dataset.receivers) {
      for (const NorthEast place_m : receiver.places_m) {
        const Pixel at = pixel(place_m);
        taken_.push_back({{at.x - 5, at.x + 5}, {at.y - 6, at.y + 4}});
      }
    }
  }

  std::size_t bytes() const { return shapes_.str().size(); }

  void add_paths_of_boats() {
    constexpr std::size_t most_points = 8000;
    constexpr double longest_gap_s = 600;
    const auto boats = static_cast<std::size_t>(std::ranges::count(dataset_.receivers, true, &ReceiverFacts::is_boat));
    for (const ReceiverFacts& boat : dataset_.receivers) {
      if (boat.path.empty()) continue;
      std::string steps;
      std::size_t last = 0;
      for (const std::size_t i : spread_indices(boat.path.size(), std::max<std::size_t>(most_points / boats, 50))) {
        bool starts = i == 0;
        for (; last < i; ++last) starts = starts || boat.path[last + 1].time_s - boat.path[last].time_s > longest_gap_s;
        const Pixel at = pixel(boat.path[i].place_m);
        steps += fmt::format("{}{:.0f} {:.0f}", starts ? "M" : "L", at.x, at.y);
      }
      shapes_ += html(R"(<path class="boat" d="{}"><title>{}</title></path>)", steps, boat.name);
    }
  }

  // The discs share one opacity, so that many fixes in one place look no less certain than one.
  void add_uncertainty(const TagSummary& tag, std::size_t most_fixes) {
    Markup discs;
    for (const tracking::Fix* fix : chosen(tag, most_fixes, false)) {
      const Pixel at = pixel(fix->place_m);
      const double radius_px = 2 * fix->sigma_m * px_per_m_;
      if (radius_px >= 1) discs += html(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"/>)", at.x, at.y, radius_px);
    }
    shapes_ += html("<g class=\"doubt\" fill=\"{}\">{}</g>\n", colour_of(tag.number - 1), discs);
  }

  void add_vague_fixes(const TagSummary& tag, std::size_t most_fixes) {
    for (const tracking::Fix* fix : chosen(tag, std::max<std::size_t>(most_fixes / 4, 2), true)) {
      const Pixel at = pixel(fix->place_m);
      if (holds(at)) shapes_ += html(R"(<path class="vague" d="M{:.0f} {:.0f}m-3 0h6m-3-3v6"/>)", at.x, at.y);
    }
  }

  void add_track(const TagSummary& tag, std::size_t most_fixes, const std::string& label) {
    const std::vector<const tracking::Fix*> fixes = chosen(tag, most_fixes, false);
    std::vector<double> gaps_s;
    for (std::size_t i = 1; i < fixes.size(); ++i) gaps_s.push_back(fixes[i]->time_s - fixes[i - 1]->time_s);
    const double longest_gap_s = 10 * quantile(gaps_s, 0.5);
    const Pixel first = pixel(fixes.front()->place_m);
    Pixel last = first;
    std::string line = fmt::format("M{:.1f} {:.1f}", first.x, first.y);
    std::string leaps;
    for (std::size_t i = 1; i < fixes.size(); ++i) {
      const Pixel at = pixel(fixes[i]->place_m);
      const bool is_gap = gaps_s[i - 1] > longest_gap_s;
      line += fmt::format("{}{:.1f} {:.1f}{}", is_gap ? "M" : "L", at.x, at.y, is_gap ? "h0" : "");
      if (is_gap) leaps += fmt::format("M{:.0f} {:.0f}L{:.0f} {:.0f}", last.x, last.y, at.x, at.y);
      last = at;
    }
    shapes_ +=
        html(R"(<a href="#tag-{0}"><g class="track" color="{1}"><title>{2}</title><path class="leap" d="{3}"/>)"
             R"(<path class="way" d="{4}"/><circle class="first" cx="{5:.1f}" cy="{6:.1f}" r="4"/>)"
             R"(<path class="last" d="M{7:.1f} {8:.1f}m-4-4h8v8h-8z"/></g></a>)"
             "\n",
             tag.number, colour_of(tag.number - 1), tag.facts->label(), leaps, line, first.x, first.y, last.x, last.y);
    if (!label.empty()) add_label(last, label, "name");
  }

  void add_moorings(bool has_names) {
    for (const ReceiverFacts& receiver : dataset_.receivers) {
      for (const NorthEast place_m : receiver.places_m) {
        const Pixel at = pixel(place_m);
        if (!holds(at)) continue;
        shapes_ += html(R"(<path class="{}" d="M{:.1f} {:.1f}{}"><title>{}</title></path>)",
                        receiver.is_left_out() ? "unused" : "mooring", at.x, at.y, mooring_shape, receiver.name);
        if (has_names) add_label(at, shortened(receiver.name, 16), "small");
      }
    }
  }

  Markup svg(std::string_view about) const {
    const double bar_m = round_step(width_px_ / 10 / px_per_m_);
    const double bar_px = bar_m * px_per_m_;
    const Markup scale = html(
        R"(<path class="scale" d="M16 {:.0f}v6h{:.1f}v-6"/><text class="name" x="{:.0f}" y="{:.0f}">{:g} {}</text>)"
        R"(<text class="name end" x="{:.0f}" y="22">N ↑</text>)",
        height_px_ - 22, bar_px, 22 + bar_px, height_px_ - 15, bar_m < 1000 ? bar_m : bar_m / 1000,
        bar_m < 1000 ? "m" : "km", width_px_ - 12);
    return html("<svg class=\"map\" viewBox=\"0 0 {:.0f} {:.0f}\" role=\"img\" aria-label=\"{}\">{}{}{}</svg>\n",
                width_px_, height_px_, about, shapes_, labels_, scale);
  }

private:
  struct Pixel {
    double x = 0;
    double y = 0;
  };

  struct Room {
    Extent x;
    Extent y;
  };

  static std::vector<const tracking::Fix*> chosen(const TagSummary& tag, std::size_t most, bool are_vague) {
    std::vector<const tracking::Fix*> all;
    for (const tracking::Fix& fix : tag.fixes) {
      if (tag.is_vague(fix) == are_vague) all.push_back(&fix);
    }
    std::vector<const tracking::Fix*> some;
    for (const std::size_t i : spread_indices(all.size(), most)) some.push_back(all[i]);
    return some;
  }

  Pixel pixel(NorthEast place_m) const {
    const chart::Point point = on_chart(dataset_, chart_, place_m);
    return {(point.east - view_.low.east) * px_per_m_, (view_.high.north - point.north) * px_per_m_};
  }

  bool holds(Pixel at) const { return at.x >= 0 && at.x <= width_px_ && at.y >= 0 && at.y <= height_px_; }

  void add_chart() {
    chart::Drawing drawing = chart::Drawing::of_exactly(view_, width_px_);
    drawing.add_chart(*chart_, shallow_m);
    shapes_ += html("<g class=\"chart\">{}</g>", Markup::raw(drawing.shapes()));
  }

  // The lines are numbered only where the places are the user's own x and y.
  void add_grid() {
    const double step_m = round_step(width_px_ / 10 / px_per_m_);
    const bool has_numbers = !dataset_.origin && width_px_ > 600;
    const NorthEast first_m{std::ceil(view_.low.north / step_m) * step_m, std::ceil(view_.low.east / step_m) * step_m};
    std::string lines;
    for (int i = 0; i <= 20; ++i) {
      const NorthEast place_m = first_m + NorthEast{step_m, step_m} * i;
      const Pixel at = pixel(place_m);
      if (at.x <= width_px_) lines += fmt::format("M{:.1f} 0V{:.0f}", at.x, height_px_);
      if (at.y >= 0) lines += fmt::format("M0 {:.1f}H{:.0f}", at.y, width_px_);
      if (has_numbers && at.x > 60 && at.x < width_px_ - 100)
        labels_ += html(R"(<text class="faint" x="{:.0f}" y="13">x {:.0f}</text>)", at.x + 3, place_m.east + 0.0);
      if (has_numbers && at.y > 30 && at.y < height_px_ - 40)
        labels_ += html(R"(<text class="faint" x="3" y="{:.0f}">y {:.0f}</text>)", at.y - 3, place_m.north + 0.0);
    }
    shapes_ += html(R"(<path class="grid" d="{}"/>)", lines);
  }

  // Takes the first corner round the place that is free. With none free, the name is left to the tooltip.
  void add_label(Pixel at, const std::string& text, const char* kind) {
    const double length_px = 6.5 * static_cast<double>(text.size());
    for (const Pixel shift : {Pixel{8, -4}, Pixel{8, 14}, Pixel{-8 - length_px, -4}, Pixel{-8 - length_px, 14}}) {
      const Pixel start{at.x + shift.x, at.y + shift.y};
      const Room room{{start.x, start.x + length_px}, {start.y - 11, start.y + 1}};
      const auto overlaps = [&](const Room& other) {
        return room.x.low < other.x.high && other.x.low < room.x.high && room.y.low < other.y.high &&
               other.y.low < room.y.high;
      };
      if (!holds({room.x.low, room.y.low}) || !holds({room.x.high, room.y.high})) continue;
      if (std::ranges::any_of(taken_, overlaps)) continue;
      taken_.push_back(room);
      labels_ += html(R"(<text class="{}{}" x="{:.0f}" y="{:.0f}">{}</text>)", kind, shift.x < 0 ? " end" : "",
                      shift.x < 0 ? room.x.high : room.x.low, start.y, text);
      return;
    }
  }

  const Dataset& dataset_;
  const chart::Chart* chart_;
  double width_px_;
  double height_px_;
  double px_per_m_ = 1;
  chart::Box view_;
  Markup shapes_;
  Markup labels_;
  std::vector<Room> taken_;  // By moorings and labels.
};

TrackMaps::TrackMaps(const Dataset& dataset, const Analysis& analysis, const chart::Chart* chart)
    : dataset_{dataset}, analysis_{analysis}, chart_{dataset.origin ? chart : nullptr} {
  for (const TagSummary& tag : analysis.tags) {
    if (tag.fixes.empty()) continue;
    const chart::Box box = box_of(tag, analysis.is_rough(tag) ? 0 : 2);
    everything_.include(box.low);
    everything_.include(box.high);
  }
  for (const ReceiverFacts& receiver : dataset.receivers) {
    for (const NorthEast place_m : receiver.places_m) everything_.include(place_m);
    for (const Waypoint& point : receiver.path) everything_.include(point.place_m);
  }
  if (chart_ == nullptr) return;
  if (!has_places() ||
      !chart_->coverage().intersects(chart::Shape::rectangle(on_chart(dataset, chart_, everything_).grown(1))))
    chart_ = nullptr;
}

Markup TrackMaps::overview(std::size_t most_fixes) {
  constexpr double width_px = 960;
  const NorthEast span_m = everything_.grown(10).span();
  Sheet sheet{dataset_, chart_, everything_, width_px,
              std::round(width_px * std::clamp(span_m.north / span_m.east, 0.5, 0.85))};
  chart_bytes_ += sheet.bytes();
  sheet.add_paths_of_boats();
  for (const TagSummary& tag : analysis_.tags) {
    if (!tag.fixes.empty() && !analysis_.is_rough(tag)) sheet.add_uncertainty(tag, most_fixes);
  }
  for (const TagSummary& tag : analysis_.tags) {
    if (tag.fixes.empty()) continue;
    sheet.add_track(
        tag, most_fixes,
        analysis_.tracks <= most_named_tracks ? shortened(tag.facts->label(), 28) : std::to_string(tag.number));
  }
  sheet.add_moorings(true);
  return sheet.svg("Map of all tracks and receivers");
}

Markup TrackMaps::close_up(const TagSummary& tag, std::size_t most_fixes) {
  Sheet sheet{dataset_, chart_bytes_ < most_chart_bytes ? chart_ : nullptr, box_of(tag, 2), 420, 384};
  chart_bytes_ += sheet.bytes();
  sheet.add_uncertainty(tag, most_fixes);
  sheet.add_vague_fixes(tag, most_fixes);
  sheet.add_track(tag, most_fixes, {});
  sheet.add_moorings(false);
  return sheet.svg("Track of " + tag.facts->label());
}

Markup TrackMaps::legend() const {
  Markup items;
  const auto add = [&](const Markup& symbol, const char* meaning) {
    items += html(R"(<li><svg viewBox="-13 -8 26 16" color="{}" aria-hidden="true">{}</svg>{}</li>)", colour_of(0),
                  symbol, meaning);
  };
  const auto any = [&](const auto& is_so) { return std::ranges::any_of(dataset_.receivers, is_so); };
  if (analysis_.tracks > 0) {
    add(html(R"(<circle class="doubt" r="8" fill="currentColor"/><path class="way" d="M-12 0h24"/>)"),
        "track, shaded out to two sigma (86 %)");
    add(html(R"(<circle class="first" r="4"/>)"), "first fix");
    add(html(R"(<path class="last" d="m-4-4h8v8h-8z"/>)"), "last fix");
    add(html(R"(<path class="leap" d="M-12 0h24"/>)"), "gap in the track");
  }
  if (any([](const ReceiverFacts& each) { return !each.places_m.empty() && !each.is_left_out(); }))
    add(html(R"(<path class="mooring" d="{}"/>)", mooring_shape), "mooring");
  if (any([](const ReceiverFacts& each) { return !each.places_m.empty() && each.is_left_out(); }))
    add(html(R"(<path class="unused" d="{}"/>)", mooring_shape), "mooring that was left out");
  if (any([](const ReceiverFacts& each) { return !each.path.empty(); }))
    add(html(R"(<path class="boat" d="M-12 0h24"/>)"), "path of a boat");
  return html("<ul class=\"legend\">{}</ul>\n", items);
}

std::string spelt_place(const Dataset& dataset, NorthEast place_m) {
  if (!dataset.origin) return fmt::format("x {:.1f}, y {:.1f}", place_m.east, place_m.north);
  const Position position = displaced(*dataset.origin, place_m);
  return fmt::format("{:.6f}, {:.6f}", degrees(position.lat_rad), degrees(wrap_angle(position.lon_rad)));
}

}  // namespace lutra::report
