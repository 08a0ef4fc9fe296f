#include "scenario/promises/plan_places.hpp"

#include "mission/basic_maneuvers.hpp"
#include "mission/route.hpp"
#include "storage/file.hpp"

namespace lutra::scenario {

std::vector<PlanPlace> places_of_step(const imc::Any& maneuver, const std::string& step, Position origin) {
  std::vector<PlanPlace> places;
  storage::attempt([&] {
    const auto area = mission::area_of(maneuver, {});
    for (const Position place : area ? area->centres : mission::route_of(maneuver).value_or(mission::Route{}).waypoints)
      places.push_back({offset_between(origin, place), area ? area->radius_m : 0, step});
  });
  return places;
}

}  // namespace lutra::scenario
