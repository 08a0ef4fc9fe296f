#include "routing/shoal_review.hpp"

#include "base/error.hpp"
#include "storage/file.hpp"

namespace lutra::routing {
namespace {

// Enough points to span all the water that the plan uses.
Points places_of(const mission::Plan& plan, const chart::Plane& plane, const mission::ManeuverSettings& maneuvers) {
  Points places;
  for (const mission::Plan::Step& step : plan.steps()) {
    if (const auto route = mission::route_of(step.maneuver.data)) {
      for (const Position waypoint : route->waypoints) places.push_back(plane.to_point(waypoint));
    }
    if (const auto area = mission::area_of(step.maneuver.data, maneuvers)) {
      for (const Position centre : area->centres) {
        const chart::Box box = chart::Box::around(plane.to_point(centre), area->radius_m);
        places.insert(places.end(), {box.low, box.high});
      }
    }
  }
  return places;
}

}  // namespace

imc::PlanReview ShoalReviewer::answer(const imc::PlanReview& request, Point boat, bool reroutes) const {
  using Op = imc::PlanReview::Op;
  imc::PlanReview verdict = charted ? PlanReviewer{*charted, maneuvers}.answer(request, boat, reroutes)
                                    : imc::PlanReview{Op::safe, request.request_id};
  if (verdict.op == Op::unsafe || shoals.empty()) return verdict;
  const auto problem = storage::attempt([&] {
    const imc::PlanReview rest{request.op, request.request_id,
                               verdict.op == Op::rerouted ? verdict.plan : request.plan};
    const auto* specification = rest.plan.as<imc::PlanSpecification>();
    if (specification == nullptr) throw InputError{"the request holds no plan"};
    const mission::Plan plan{*specification, mission::Abilities::any(), std::nullopt};
    Points places = places_of(plan, plane, maneuvers);
    places.push_back(boat);
    // A planner for the shoals alone is quick to build, and most plans pass it. Only the rest need one with the chart
    // too.
    const RoutePlanner open_sea = shoals.planner_round(places, plane, rules, nullptr);
    if (PlanReviewer{open_sea, maneuvers}.review(plan, boat).empty()) return;
    const RoutePlanner planner = charted ? shoals.planner_round(places, plane, rules, charted.get()) : open_sea;
    imc::PlanReview second = PlanReviewer{planner, maneuvers}.answer(rest, boat, reroutes);
    if (second.op != Op::safe) verdict = std::move(second);
  });
  return problem ? imc::PlanReview{Op::unsafe, request.request_id, {}, *problem} : verdict;
}

}  // namespace lutra::routing
