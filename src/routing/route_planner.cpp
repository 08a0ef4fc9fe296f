#include "routing/route_planner.hpp"

#include <fmt/format.h>

#include "mission/energy.hpp"

namespace lutra::routing {
namespace {

// How much clearance a boat may lose while it leaves the margin. The guard allows more than the planner, so that a
// route stays acceptable if the fix wanders between planning and review.
constexpr double guard_slack_m = 2.5;
constexpr double planner_slack_m = 0.5;
constexpr double hull_room_m = 3;

}  // namespace

RoutePlanner::RoutePlanner(const std::shared_ptr<const chart::Chart>& chart, const RouteRules& rules,
                           const GraphCache& cache)
    : rules_{rules},
      coverage_{chart->coverage()},
      afloat_{chart, rules.manual_depth_m - rules.limits.water_level_m, cache},
      wet_{chart, 0 - rules.limits.water_level_m, cache},
      finder_{std::make_shared<NavigableWater>(chart, rules.limits.charted_depth_m(), cache),
              rules.limits.margin_m + rules.turning_margin_m, cache} {}

RoutePlanner::RoutePlanner(std::shared_ptr<const RoutePlanner> charted, const zones::Zones& zones,
                           const GraphCache& cache)
    : rules_{charted->rules_},
      charted_{std::move(charted)},
      zones_{std::make_shared<const zones::ZoneMap>(zones, charted_->plane())},
      has_chart_{charted_->has_chart_},
      coverage_{charted_->coverage_},
      afloat_{charted_->afloat_},
      wet_{charted_->wet_},
      finder_{std::make_shared<NavigableWater>(charted_->deep(), zones_), charted_->finder_.margin_m(), cache} {}

RoutePlanner RoutePlanner::in_open_sea(const zones::Zones& zones, const RouteRules& rules) {
  constexpr double depth_m = 10'000;
  const chart::Shape sea = chart::Shape::rectangle(chart::Box::around({}, 2 * zones::max_span_m + 10'000));
  const chart::Contents contents{
      {zones.all().at(0).corners.front()}, {}, {{chart::Kind::depth_area, sea, depth_m, depth_m}}, sea};
  const auto open = std::make_shared<RoutePlanner>(std::make_shared<const chart::Chart>(contents), rules);
  open->has_chart_ = false;
  return {open, zones};
}

std::optional<Point> RoutePlanner::breach_from_boat(Point boat, Point to, double margin_m, double to_margin_m) const {
  return breach_leaving(boat, to, margin_m, to_margin_m, guard_slack_m);
}

std::optional<Point> RoutePlanner::breach_leaving(Point boat, Point to, double margin_m, double to_margin_m,
                                                  double slack_m) const {
  const chart::Outline& safe = deep().outline();
  const double whole_m = (to - boat).length();
  const double floor_m = std::min(safe.clearance_m(boat) - slack_m, margin_m);
  Point clear = boat;
  for (int sailed_m = 1; safe.clearance_m(clear) < margin_m + slack_m && sailed_m <= longest_exit_m; ++sailed_m) {
    if (safe.clearance_m(clear) < floor_m) return clear;
    clear = sailed_m < whole_m ? boat + (to - boat) * (sailed_m / whole_m) : to;
    if (sailed_m >= whole_m) break;
  }
  // The distance to deep water does not show a breakwater or a rock on the way there, so each water is checked.
  std::vector waters{&wet_.outline(), &afloat_.outline(), &safe};
  if (zones_) waters.insert(waters.end(), {&charted_->deep().outline(), &zones_->permitted()});
  for (const chart::Outline* water : waters) {
    const double room_m = water->clearance_m(boat);
    if (room_m <= 0 && water != &wet_.outline()) continue;
    const double kept_m = std::min({room_m - slack_m, hull_room_m, margin_m});
    if (const auto breach = water->first_breach(boat, clear, kept_m)) return breach;
  }
  return safe.first_breach(clear, to, margin_m, to_margin_m);
}

// For a point outside the visibility graph: the cheapest straight leg into each connected water that it can reach. A
// goal gets none if it is inside the safety margin.
std::map<Index, RoutePlanner::Exit> RoutePlanner::exits(Point point, bool is_boat) const {
  if (!is_boat && deep().outline().clearance_m(point) <= rules_.limits.margin_m + 0.01) return {};
  if (const Index region = finder_.region_of(point); region != no_index) return {{region, {point, 0}}};
  constexpr int directions = 72;
  const chart::Outline& safe = deep().outline();
  const double margin_m = rules_.limits.margin_m;
  const double wanted_m = 1.02 * finder_.margin_m() + 0.5;
  std::map<Index, Exit> best;
  for (int i = 0; i < directions; ++i) {
    const Point step = Point::polar(1, 2 * pi * i / directions);
    Exit exit{point};
    bool is_clear = false;
    for (int sailed_m = 0; sailed_m < longest_exit_m && !is_clear; ++sailed_m) {
      exit.end = exit.end + step;
      const double lacking_m = wanted_m - safe.clearance_m(exit.end);
      // A metre near danger costs more than one that is almost clear.
      exit.cost_m += 1 + std::max(lacking_m, 0.0) / 5;
      is_clear = lacking_m <= 0;
    }
    const Index region = is_clear ? finder_.region_of(exit.end) : no_index;
    if (region == no_index || (best.contains(region) && best.at(region).cost_m <= exit.cost_m)) continue;
    const auto breach = is_boat ? breach_leaving(point, exit.end, margin_m, margin_m, planner_slack_m)
                                : safe.first_breach(point, exit.end, margin_m);
    if (!breach) best[region] = exit;
  }
  return best;
}

Passage RoutePlanner::passage(Point boat, Point goal) const {
  const auto ways_in = exits(goal, false);
  if (ways_in.empty()) return {.refusal = "the goal is unsafe: " + finder_.why_unsafe(goal)};
  const auto ways_out = exits(boat, true);
  if (ways_out.empty()) return {.refusal = "no safe way leads out from where the boat is: " + finder_.why_unsafe(boat)};

  // If they share no water, any pair will do: the path finder's refusal then says how near the boat can get.
  std::pair<Exit, Exit> best{ways_out.begin()->second, ways_in.begin()->second};
  double least_m = HUGE_VAL;
  for (const auto& [region, out] : ways_out) {
    if (!ways_in.contains(region) || out.cost_m + ways_in.at(region).cost_m >= least_m) continue;
    best = {out, ways_in.at(region)};
    least_m = out.cost_m + best.second.cost_m;
  }
  Passage passage = finder_.route(best.first.end, best.second.end);
  if (passage && best.first.cost_m > 0) passage.waypoints.insert(passage.waypoints.begin(), boat);
  if (passage && best.second.cost_m > 0) passage.waypoints.push_back(goal);

  // A plan limits the length of its legs, so long ones are split.
  constexpr double longest_leg_m = 10'000;
  Points& way = passage.waypoints;
  for (std::ptrdiff_t i = 1; i < std::ssize(way); ++i) {
    const Point leg = way[i] - way[i - 1];
    const double pieces = std::ceil(leg.length() / longest_leg_m);
    if (pieces > 1) way.insert(way.begin() + i, way[i - 1] + leg * (1 / pieces));
  }
  return passage;
}

Point RoutePlanner::nearest_goal(Point boat, Point goal, double reach_m) const {
  const auto ways_in = exits(goal, false);
  Point nearest = goal;
  for (const auto& [region, out] : exits(boat, true)) {
    if (ways_in.contains(region)) return goal;
    const auto place = finder_.nearest_in(region, goal);
    if (!place || (*place - goal).length() > reach_m) continue;
    nearest = *place;
    reach_m = (nearest - goal).length();
  }
  return nearest;
}

Cost cost_of(double length_m, control::Speed speed, const control::SpeedTable& speeds) {
  const double speed_mps = speeds.to_mps(speed);
  const double time_s = length_m / speed_mps;
  return {time_s, time_s * mission::sailing_w(speeds, speeds.to_rpm({speed_mps})) / 3600};
}

}  // namespace lutra::routing
