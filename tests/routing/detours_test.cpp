#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/path_point.hpp"
#include "imc/msg/station_keeping.hpp"
#include "routing/plan_review.hpp"
#include "support/charts.hpp"

using namespace lutra;
using namespace lutra::routing;

TEST_CASE("a safe plan can be resumed from wherever a way leads to it") {
  using Op = imc::PlanReview::Op;
  const RoutePlanner planner{test::fjord(), {}};
  const PlanReviewer reviewer{planner, {}};
  Random random{1};
  const auto place_with_room = [&](double least_m, double most_m) {
    for (;;) {
      const Point place{random.uniform(-1500, 1500), random.uniform(-1500, 1500)};
      const double room_m = planner.deep().outline().clearance_m(place);
      if (room_m > least_m && room_m < most_m && planner.afloat().outline().clearance_m(place) > 1) return place;
    }
  };
  int rerouted = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const Point boat = place_with_room(-20, 30);
    const Point goal = place_with_room(10.1, 60);
    const auto [lat, lon] = planner.plane().to_position(goal);
    const auto bearing_rad = random.uniform(-pi, pi);
    const std::vector<imc::Any> maneuvers{
        imc::Goto{.lat = lat, .lon = lon, .speed = 1},
        imc::StationKeeping{.lat = lat, .lon = lon, .radius = 15, .speed = 1},
        imc::Loiter{.lat = lat, .lon = lon, .speed = 1, .type = imc::Loiter::Type::circular, .radius = 25},
        imc::Loiter{.lat = lat,
                    .lon = lon,
                    .speed = 1,
                    .type = imc::Loiter::Type::racetrack,
                    .radius = 10,
                    .length = 60,
                    .bearing = bearing_rad},
        imc::FollowPath{.lat = lat, .lon = lon, .speed = 1, .points = {imc::PathPoint{0, 0}, imc::PathPoint{20, 20}}}};
    if (!planner.passage(boat, goal)) continue;
    for (const imc::Any& maneuver : maneuvers) {
      const imc::PlanSpecification plan = mission::plan_of("test", {maneuver});
      if (!reviewer.review({plan, mission::Abilities::any(), {}}, std::nullopt).empty()) continue;
      const imc::PlanReview verdict = reviewer.answer({Op::request_detour, 1, plan}, boat, false);
      CAPTURE(trial, maneuver.name(), verdict.info);
      CHECK(verdict.op != Op::unsafe);
      rerouted += verdict.op == Op::rerouted ? 1 : 0;
    }
  }
  CHECK(rerouted > 200);
}
