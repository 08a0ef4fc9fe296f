#include "safety/berth.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "imc/msg/compass_calibration.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/path_point.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/scheduled_goto.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/station_keeping_extended.hpp"
#include "imc/positions.hpp"
#include "mission/basic_maneuvers.hpp"
#include "mission/plan.hpp"

namespace lutra::safety {
namespace {

constexpr double passing_share = 0.6;  // Of the spacing.
constexpr double same_place_m = 15;

double spoke_step_rad(bool has_eight) { return has_eight ? pi / 4 : pi / 2; }

template <class Maneuver>
bool move(imc::Any& maneuver, Position to) {
  if (maneuver.as<Maneuver>() == nullptr) return false;
  Maneuver moved = *maneuver.as<Maneuver>();
  if constexpr (std::same_as<Maneuver, imc::FollowPath>) {
    const NorthEast offset_m = offset_between(imc::position_of(moved), to);
    moved.points.back() = imc::PathPoint{static_cast<float>(offset_m.north), static_cast<float>(offset_m.east)};
  } else {
    moved.lat = to.lat_rad;
    moved.lon = to.lon_rad;
  }
  maneuver = moved;
  return true;
}

// The last leg of a trajectory is given more time if it gets longer, so that the boat can still keep to it.
bool move_trajectory(imc::Any& maneuver, Position to) {
  constexpr double slow_mps = 0.5;
  mission::Route route = mission::route_of(maneuver).value_or(mission::Route{});
  if (route.times_s.empty()) return false;
  const Position from = route.waypoints[route.waypoints.size() - 2];
  const double extra_m = distance_m(from, to) - distance_m(from, std::exchange(route.waypoints.back(), to));
  route.times_s.back() += std::max(extra_m, 0.0) / slow_mps;
  maneuver = mission::maneuver_along(route);
  return true;
}

// How far from its place a maneuver takes the boat.
double reach_m(const imc::Any& maneuver, Position place) {
  const auto area = mission::area_of(maneuver, {});
  return area ? area->radius_m + distance_m(place, area->centres.front()) : 0;
}

// Puts Gotos before a step, in the plan's order.
void lead_in(imc::PlanSpecification& plan, const std::string& step_id, const std::vector<Position>& places,
             control::Speed speed) {
  std::string next_id = step_id;
  for (std::size_t count = places.size(); count > 0; --count) {
    const std::string id = fmt::format("Past berths {} to {}", count, step_id);
    const Position place = places[count - 1];
    for (imc::Any& item : plan.transitions) {
      imc::PlanTransition transition = *item.as<imc::PlanTransition>();
      if (transition.dest_man == next_id) transition.dest_man = id;
      item = transition;
    }
    plan.maneuvers.emplace_back(imc::PlanManeuver{id, imc::Goto{.lat = place.lat_rad,
                                                                .lon = place.lon_rad,
                                                                .speed = static_cast<float>(speed.value),
                                                                .speed_units = speed.units}});
    plan.transitions.emplace_back(imc::PlanTransition{id, next_id, "ManeuverIsDone"});
    if (plan.start_man_id == next_id) plan.start_man_id = id;
    next_id = id;
  }
}

}  // namespace

NorthEast Berth::spot_m(NorthEast from_m) const {
  const double step_rad = spoke_step_rad(circle > 1);
  return NorthEast::polar(range_m(), step_rad * std::round(from_m.bearing_rad() / step_rad));
}

NorthEast Berth::clear_of_others_m(NorthEast aim_m, NorthEast boat_m) const {
  const double room_m = passing_share * spacing_m;
  const double range_m = aim_m.length();
  if (circle + 1 >= circles || range_m < (circle + 0.3) * spacing_m || range_m > circles * spacing_m) return aim_m;
  const double step_rad = spoke_step_rad(circles > 2 && range_m > 1.4 * spacing_m);
  const double spoke_rad = step_rad * std::round(aim_m.bearing_rad() / step_rad);
  const double off_rad = wrap_angle(aim_m.bearing_rad() - spoke_rad);
  const double least_rad = std::min(std::asin(std::min(1.0, room_m / range_m)), step_rad / 2);
  if (std::abs(off_rad) >= least_rad) return aim_m;
  // A boat that has begun to pass on one side stays on that side.
  const double boat_rad = wrap_angle(boat_m.bearing_rad() - spoke_rad);
  const double side_rad = std::abs(off_rad) < least_rad / 2 ? boat_rad : off_rad;
  return NorthEast::polar(range_m, spoke_rad + std::copysign(least_rad, side_rad));
}

std::vector<NorthEast> Berth::way_in_m(NorthEast from_m) const {
  std::vector<NorthEast> way;
  // A berth off the centre needs waypoints, which keep the boat on the straight way until it is past the other berths.
  bool bends = circle > 0;
  for (int half = 2 * circles - 1; half > 2 * circle && circle + 1 < circles; --half) {
    const NorthEast straight_m = NorthEast::polar(half * spacing_m / 2, from_m.bearing_rad());
    if (straight_m.length() > from_m.length()) continue;
    way.push_back(clear_of_others_m(straight_m, from_m));
    bends = bends || (way.back() - straight_m).length() > 1;
  }
  return bends ? way : std::vector<NorthEast>{};
}

imc::PlanSpecification with_berth(const imc::PlanSpecification& plan, Position boat, Berth berth, int attempt) {
  const mission::Plan whole{plan, mission::Abilities::any(), std::nullopt};
  std::vector places{boat};
  std::vector<const mission::Plan::Step*> owners{nullptr};
  for (const mission::Plan::Step& step : whole.steps()) {
    for (const Position place : mission::route_of(step.maneuver.data).value_or(mission::Route{}).waypoints) {
      places.push_back(place);
      owners.push_back(&step);
    }
  }
  if (places.size() == 1) return plan;

  // A plan often sails to a place and then stays there, so every step that ends there is moved.
  const Position place = places.back();
  std::size_t first = places.size() - 1;
  while (first > 1 && distance_m(places[first - 1], place) < same_place_m) --first;
  berth.spacing_m = std::max(berth.spacing_m, 2 * reach_m(owners.back()->maneuver.data, place) + 20);
  const NorthEast from_m = offset_between(place, places[first - 1]);
  // The last resort lies on the plan's own leg, which its author has found safe.
  const bool is_last_resort = attempt % 3 == 2;
  const Position to =
      displaced(place, is_last_resort ? NorthEast::polar(berth.range_m(), from_m.bearing_rad()) : berth.spot_m(from_m));

  imc::PlanSpecification moved = plan;
  for (imc::Any& item : moved.maneuvers) {
    imc::PlanManeuver step = *item.as<imc::PlanManeuver>();
    const auto is_it = [&](const auto* owner) { return owner->maneuver.maneuver_id == step.maneuver_id; };
    if (berth.circle == 0 || std::ranges::none_of(std::span{owners}.subspan(first), is_it)) continue;
    if (move<imc::Goto>(step.data, to) || move<imc::StationKeeping>(step.data, to) ||
        move<imc::Loiter>(step.data, to) || move<imc::Listen>(step.data, to) || move<imc::FollowPath>(step.data, to) ||
        move<imc::StationKeepingExtended>(step.data, to) || move<imc::CompassCalibration>(step.data, to) ||
        move<imc::ScheduledGoto>(step.data, to) || move_trajectory(step.data, to))
      item = step;
  }
  const imc::PlanManeuver& arrival = owners[first]->maneuver;
  const bool is_cycle = whole.after(whole.steps().size() - 1).has_value();
  if (attempt % 3 != 0 || owners[first] == owners[first - 1] || is_cycle) return moved;
  std::vector<Position> way;
  for (const NorthEast offset_m : berth.way_in_m(from_m)) way.push_back(displaced(place, offset_m));
  lead_in(moved, arrival.maneuver_id, way, mission::route_of(arrival.data)->speed);
  return moved;
}

}  // namespace lutra::safety
