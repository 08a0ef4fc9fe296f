#include "safety/berth.hpp"

#include <algorithm>

#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/path_point.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/positions.hpp"
#include "mission/basic_maneuvers.hpp"
#include "mission/plan.hpp"

namespace lutra::safety {
namespace {

constexpr double passing_room_m = 15;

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

// How far from its place a maneuver takes the boat.
double reach_m(const imc::Any& maneuver, Position place) {
  const auto area = mission::area_of(maneuver, {});
  return area ? area->radius_m + distance_m(place, area->centres.front()) : 0;
}

}  // namespace

Position berth_at(Position place, Position from, double range_m, int side) {
  if (range_m <= 0) return place;
  const double aside_rad = side * std::asin(std::min(1.0, passing_room_m / range_m));
  return displaced(place, NorthEast::polar(range_m, offset_between(place, from).bearing_rad() - aside_rad));
}

imc::PlanSpecification with_berth(const imc::PlanSpecification& plan, Position boat, int berth, int attempt) {
  const mission::Plan whole{plan, mission::Abilities::any(), std::nullopt};
  std::vector places{boat};
  std::vector<const mission::Plan::Step*> owners{nullptr};
  for (const mission::Plan::Step& step : whole.steps()) {
    for (const Position place : mission::route_of(step.maneuver.data).value_or(mission::Route{}).waypoints) {
      places.push_back(place);
      owners.push_back(&step);
    }
  }
  if (berth == 0 || places.size() == 1) return plan;

  // A plan often sails to a place and then stays there, so every step that ends there is moved.
  const Position place = places.back();
  std::size_t first = places.size() - 1;
  while (first > 1 && distance_m(places[first - 1], place) < passing_room_m) --first;
  const double spacing_m = std::max(berth_spacing_m, 2 * reach_m(owners.back()->maneuver.data, place) + 20);
  const Position to = berth_at(place, places[first - 1], berth * spacing_m, std::array{1, -1, 0}.at(attempt % 3));

  imc::PlanSpecification moved = plan;
  for (imc::Any& item : moved.maneuvers) {
    imc::PlanManeuver step = *item.as<imc::PlanManeuver>();
    const auto is_it = [&](const auto* owner) { return owner->maneuver.maneuver_id == step.maneuver_id; };
    if (std::ranges::none_of(std::span{owners}.subspan(first), is_it)) continue;
    if (move<imc::Goto>(step.data, to) || move<imc::StationKeeping>(step.data, to) ||
        move<imc::Loiter>(step.data, to) || move<imc::Listen>(step.data, to) || move<imc::FollowPath>(step.data, to))
      item = step;
  }
  return moved;
}

}  // namespace lutra::safety
