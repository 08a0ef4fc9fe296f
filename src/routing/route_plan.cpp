#include "routing/route_plan.hpp"

#include "imc/msg/goto.hpp"
#include "mission/plan.hpp"
#include "routing/zone_detours.hpp"
#include "storage/file.hpp"

namespace lutra::routing {

imc::RouteReply plan_route(const RoutePlanner& planner, Position boat, const imc::RouteRequest& request,
                           const control::SpeedTable& speeds) {
  const auto go_to = [&](Position place) {
    return imc::Goto{.lat = place.lat_rad,
                     .lon = place.lon_rad,
                     .z_units = imc::ZUnits::depth,
                     .speed = request.speed,
                     .speed_units = request.speed_units};
  };
  const Position goal{request.lat, request.lon};
  Passage passage;
  const auto problem = storage::attempt([&] {
    mission::route_of(go_to(goal));
    passage = planner.passage(planner.plane().to_point(boat), planner.plane().to_point(goal));
  });
  if (!passage) return {.request_id = request.request_id, .info = problem.value_or(passage.refusal)};

  std::vector<imc::Any> legs;
  for (const Point waypoint : std::span{passage.waypoints}.subspan(1))
    legs.emplace_back(go_to(planner.plane().to_position(waypoint)));
  const double length_m = chart::length_m(passage.waypoints);
  const Cost cost = cost_of(length_m, {request.speed, request.speed_units}, speeds);
  return {request.request_id, mission::plan_of(request.plan_id.empty() ? "route" : request.plan_id, legs),
          static_cast<float>(length_m), static_cast<float>(cost.time_s), static_cast<float>(cost.energy_wh)};
}

imc::RouteReply plan_route_home(const RoutePlanner& planner, Position boat, const imc::RouteRequest& request,
                                const control::SpeedTable& speeds) {
  const chart::Plane& plane = planner.plane();
  const Point home = plane.to_point({request.lat, request.lon});
  const Position goal = plane.to_position(landfall(planner, plane.to_point(boat), home));
  return plan_route(
      planner, boat,
      {request.request_id, request.plan_id, goal.lat_rad, goal.lon_rad, request.speed, request.speed_units}, speeds);
}

}  // namespace lutra::routing
