#include "routing/zone_check.hpp"

#include <fmt/format.h>

#include "routing/zone_detours.hpp"

namespace lutra::routing {
namespace {

constexpr std::string_view swap_hint = "are its corners LAT,LON in degrees, in that order?";

using Culprits = std::vector<const zones::Zone*>;

ZoneRefusal cutting_off(const Culprits& culprits, const std::string& what) {
  Names names;
  names.reserve(culprits.size());
  for (const zones::Zone* zone : culprits) names.push_back(zone->describe());
  return {*culprits.front(),
          fmt::format("{} {} off {}", join(names, " and "), names.size() > 1 ? "cut" : "cuts", what)};
}

std::optional<ZoneRefusal> check_home(const RoutePlanner& planner, const Homecoming& boat) {
  const Point home = planner.plane().to_point(boat.home);
  const double margin_m = planner.rules().limits.margin_m;
  const std::string what = fmt::format("the home of {}, at {}", boat.name, format_position(boat.home));
  if (const Culprits over = planner.zones()->barring({home}, 0); !over.empty()) {
    const zones::Zone& zone = *over.front();
    return {{zone, fmt::format("{} {} {}", zone.describe(), zone.name.empty() ? "leaves out" : "covers", what)}};
  }
  if (const Culprits near = planner.zones()->barring({home}, margin_m); !near.empty())
    return {
        {*near.front(), fmt::format("the edge of {} is within {} m of {}", near.front()->describe(), margin_m, what)}};
  return std::nullopt;
}

// The zones on the chart's way home from there, if they leave no other way. None if the chart has no way either.
Culprits bars_on_the_way(const RoutePlanner& planner, Point from, Point home) {
  const Point goal = landfall(planner.charted(), from, home);
  const Points charted = planner.charted().passage(from, goal).waypoints;
  if (charted.empty()) return {};
  const auto leads_home = [&](Point start) { return static_cast<bool>(planner.passage(start, goal)); };
  const bool is_in_zone = !planner.zones()->permitted().contains(from);
  if (is_in_zone ? !way_out_of_zones(planner, from, leads_home).empty() : leads_home(from)) return {};
  return planner.zones()->barring(charted, planner.rules().limits.margin_m + planner.rules().turning_margin_m);
}

// A place in the largest safe water that the zones leave.
std::optional<Point> place_in_largest_water(const RoutePlanner& planner) {
  const double margin_m = planner.rules().limits.margin_m + planner.rules().turning_margin_m;
  const std::vector<chart::Shape> waters = planner.deep().shape().grown(-margin_m - 2, 2).parts();
  const auto largest = std::ranges::max_element(waters, {}, &chart::Shape::area_m2);
  if (largest == waters.end() || largest->is_empty()) return std::nullopt;
  return largest->paths().front().front();
}

// Such a zone guards nothing, while the place that was meant lies open.
std::optional<ZoneRefusal> check_on_chart(const RoutePlanner& planner, const zones::Zone& zone) {
  chart::Box box;
  for (const Position corner : zone.corners) box.include(planner.plane().to_point(corner));
  const chart::Box water = planner.wet().shape().bounds();
  if (box.low.north <= water.high.north && box.high.north >= water.low.north && box.low.east <= water.high.east &&
      box.high.east >= water.low.east)
    return std::nullopt;
  return {{zone, fmt::format("{} lies outside the chart; {}", zone.describe(), swap_hint)}};
}

}  // namespace

std::optional<ZoneRefusal> check_nearness(const zones::Zones& zones, Position place, std::string_view what) {
  for (const zones::Zone& zone : zones.all()) {
    if (const double range_m = distance_m(zone.corners.front(), place); range_m > zones::max_span_m)
      return {{zone, fmt::format("{} is {:.0f} km from {}; {}", zone.describe(), range_m / 1000, what, swap_hint)}};
  }
  return std::nullopt;
}

std::optional<ZoneRefusal> check_way_home(const RoutePlanner& planner, const Homecoming& boat) {
  const chart::Plane& plane = planner.plane();
  const zones::ZoneMap& zones = *planner.zones();
  if (const Culprits bars = bars_on_the_way(planner, plane.to_point(*boat.boat), plane.to_point(boat.home));
      !bars.empty())
    return cutting_off(bars, fmt::format("the way home of {}", boat.name));
  if (planner.has_chart()) return std::nullopt;
  Points track;
  for (const Position corner : boat.track) track.push_back(plane.to_point(corner));
  for (const Points& stretch : barred_stretches(zones, track)) {
    if (const Culprits bars = zones.barring(stretch, 0); !bars.empty())
      return cutting_off(bars, fmt::format("the track of {}, which has no chart to find another way home", boat.name));
  }
  return std::nullopt;
}

std::optional<ZoneRefusal> check_zones(const RoutePlanner& planner, const std::vector<Homecoming>& boats) {
  if (planner.zones() == nullptr) return std::nullopt;
  for (const zones::Zone& zone : planner.zones()->zones().all()) {
    if (auto refusal = planner.has_chart() ? check_on_chart(planner, zone) : std::nullopt) return refusal;
  }
  for (const Homecoming& boat : boats) {
    if (auto refusal = check_nearness(planner.zones()->zones(), boat.home, "the home of " + boat.name)) return refusal;
    if (auto refusal = check_home(planner, boat)) return refusal;
  }
  const zones::Zone* area = planner.zones()->zones().find({});
  const auto at_work = area != nullptr ? place_in_largest_water(planner) : std::nullopt;
  if (area != nullptr && !at_work) return {{*area, "the operating area has no safe water for a boat"}};
  for (const Homecoming& boat : boats) {
    if (auto refusal = boat.boat ? check_way_home(planner, boat) : std::nullopt) return refusal;
    if (boat.boat || !at_work) continue;
    // The area itself may take in water beyond a headland, where no boat is meant to go.
    Culprits bars = bars_on_the_way(planner, *at_work, planner.plane().to_point(boat.home));
    if (!bars.empty() && bars.front() != area)
      return cutting_off(bars, fmt::format("the home of {} from most of the operating area", boat.name));
  }
  return std::nullopt;
}

std::optional<ZoneRefusal> check_zones(const zones::Zones& zones, const std::shared_ptr<const RoutePlanner>& charted,
                                       const std::vector<Homecoming>& boats) {
  if (zones.empty()) return std::nullopt;
  return check_zones(charted ? RoutePlanner{charted, zones} : RoutePlanner::in_open_sea(zones, {}), boats);
}

}  // namespace lutra::routing
