#include "mission/plan.hpp"

#include <catch2/catch.hpp>
#include <fmt/format.h>

#include "imc/msg/follow_path.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/yo_yo.hpp"
#include "support/places.hpp"

using namespace lutra;
using namespace lutra::mission;
using namespace lutra::test;
using Catch::Contains;

namespace {

Plan checked(const imc::PlanSpecification& plan) {
  return {
      plan,
      {{imc::Goto::message_id, imc::Rows::message_id, imc::FollowPath::message_id, imc::StationKeeping::message_id}},
      home};
}

imc::PlanSpecification with_transition(imc::PlanSpecification plan, const std::string& from, const std::string& to) {
  plan.transitions.emplace_back(imc::PlanTransition{from, to});
  return plan;
}

std::string corners(const imc::Rows& rows) {
  std::string text;
  const Route route = route_of(placed(rows, 0, 0)).value();
  for (const Position point : route.waypoints) {
    const NorthEast offset_m = offset_between(home, point);
    text += fmt::format("{},{} ", std::lround(offset_m.north), std::lround(offset_m.east));
  }
  return text;
}

}  // namespace

TEST_CASE("odd maneuvers are refused by step and cause") {
  const auto [maneuver, why] = GENERATE(table<imc::Any, std::string>({
      {imc::YoYo{}, "step '2': this boat cannot do YoYo; it can do Goto, Rows"},
      {imc::Any{}, "step '2' has no maneuver"},
      {go(10, 0, 0), "step '2' (Goto): its speed is 0"},
      {go(10, 0, std::nanf("")), "not a number"},
      {imc::Goto{.lat = 63.4, .lon = 10.3, .speed = 1}, "not a latitude and longitude in radians"},
      {imc::Goto{.speed = 1}, "to 0.00000, 0.00000; the limit is 25 km"},
      {placed(imc::FollowPath{.speed = 1}, 0, 0), "it has no points"},
      {placed(imc::Rows{.speed = 1, .width = 100, .length = 100, .hstep = 0}, 0, 0), "spacing must be above zero"},
      {placed(imc::Rows{.speed = 1, .width = 1e9, .length = 100}, 0, 0), "more than 2000 rows"},
  }));
  CHECK_THROWS_WITH(checked(plan_of("p", {go(0, 0), maneuver})), Contains(why));
}

TEST_CASE("odd graphs are refused") {
  imc::PlanSpecification plan = plan_of("p", {go(50, 0), go(50, 2)});
  CHECK_THROWS_WITH(checked({}), Contains("no maneuvers"));
  CHECK_THROWS_WITH(checked(with_transition(plan, "2", "9")), Contains("goes to '9'"));
  CHECK_THROWS_WITH(checked(with_transition(plan, "2", "1")), Contains("goes nowhere"));
  CHECK_THROWS_WITH(checked(with_transition(plan, "2", "2")), Contains("goes nowhere"));
  SECTION("with a step left over") {
    plan.transitions.clear();
    CHECK_THROWS_WITH(checked(plan), Contains("no transition leads to step '2'"));
  }
  SECTION("with a lost start") {
    plan.start_man_id = "0";
    CHECK_THROWS_WITH(checked(plan), Contains("starts at '0'"));
  }
  SECTION("with a name twice") {
    plan.maneuvers.push_back(plan.maneuvers[0]);
    CHECK_THROWS_WITH(checked(plan), Contains("two steps are called '1'"));
  }
}

TEST_CASE("transitions give the order, the end and the cycles") {
  const imc::PlanSpecification plan = plan_of("p", {go(60, 0), go(60, 30, 1)});
  CHECK(checked(plan).time_from_s(0) == Approx(70));
  CHECK(checked(with_transition(plan, "1", "_done_")).steps().size() == 2);
  CHECK(checked(with_transition(plan, "1, 2", "_error_")).ends_in_error());
  CHECK_FALSE(checked(with_transition(plan, ".", "_error_")).ends_in_error());
  const Plan cycle = checked(with_transition(plan, "2", "1"));
  CHECK(cycle.after(1) == 0);
  CHECK(cycle.statistics(0, {}).durations == "Total=-1");
  CHECK_FALSE(checked(plan_of("p", {placed(imc::StationKeeping{.speed = 1}, 0, 0)})).time_from_s(0));
}

TEST_CASE("rows lie where the console draws them") {
  using Flags = imc::Rows::Flags;
  imc::Rows rows{.speed = 1,
                 .width = 40,
                 .length = 100,
                 .hstep = 20,
                 .coff = 10,
                 .alternation = 100,
                 .flags = Flags::square_curve | Flags::curve_right};
  CHECK(corners(rows) == "-10,0 110,0 110,20 -10,20 -10,40 110,40 ");
  rows.flags = 0;
  rows.alternation = 50;
  CHECK(corners(rows) == "-10,0 110,0 100,-10 -10,-10 0,-40 110,-40 ");
  rows = {.speed = 1,
          .bearing = pi / 2,
          .cross_angle = pi / 6,
          .width = 20,
          .length = 100,
          .hstep = 20,
          .alternation = 100,
          .flags = Flags::curve_right};
  CHECK(corners(rows) == "0,0 0,100 -17,90 -17,-10 ");
}
