#include "mission/rest_of_plan.hpp"

#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/positions.hpp"
#include "mission/plan.hpp"
#include "mission/step_marks.hpp"
#include "support/places.hpp"

using namespace lutra;
using namespace lutra::mission;
using namespace lutra::test;

namespace {

Plan rest(const imc::PlanSpecification& plan, const imc::PlanProgress& progress) {
  return {rest_of(plan, progress, at(5, 5)), Abilities::any(), std::nullopt};
}

Names step_ids(const Plan& plan) {
  Names ids;
  for (const Plan::Step& step : plan.steps()) ids.push_back(step.maneuver.maneuver_id);
  return ids;
}

}  // namespace

TEST_CASE("the rest of a plan begins at its step, with the settings that the steps before it made") {
  auto plan = plan_of("p", {go(50, 0), go(50, 50), go(0, 50)});
  imc::PlanManeuver first = *plan.maneuvers[0].as<imc::PlanManeuver>();
  first.start_actions = {imc::SetEntityParameters{"Autopilot"}};
  plan.maneuvers[0] = first;
  const Plan left = rest(plan, {.step_id = "2"});
  CHECK(step_ids(left) == Names{"2", "3"});
  CHECK(left.specification().plan_id == "p");
  CHECK(left.specification().start_actions.size() == 1);
  CHECK_THROWS(rest(plan, {.step_id = "4"}));
}

TEST_CASE("a survey goes on at its next waypoint, and is whole again on the next lap") {
  const auto rows = placed(imc::Rows{.speed = 1, .width = 60, .length = 100, .hstep = 20, .alternation = 100}, 0, 0);
  auto plan = plan_of("p", {go(-50, 0), rows, go(0, -50)});
  plan.transitions.emplace_back(imc::PlanTransition{"3", "2"});
  const Plan left = rest(plan, {.step_id = "2", .waypoints_passed = 3});
  REQUIRE(step_ids(left) == Names{"2 (rest)", "3", "2"});
  CHECK(left.after(2) == 1);
  const auto whole = route_of(rows)->waypoints;
  const auto part = route_of(left.steps()[0].maneuver.data)->waypoints;
  REQUIRE(part.size() == whole.size() - 3);
  for (std::size_t index = 0; index < part.size(); ++index) CHECK(distance_m(part[index], whole[index + 3]) < 0.01);
  CHECK(step_ids(rest(left.specification(), {.step_id = "2 (rest)"})) == step_ids(left));
  CHECK(step_ids(rest(left.specification(), {.step_id = "3"})) == Names{"3 (rest)", "2", "3"});
}

TEST_CASE("a stay keeps only the time that it has left, and one without an end gets none") {
  const auto [duration_s, left_s, expected_s] = GENERATE(
      table<std::uint16_t, float, int>({{600, 200, 200}, {600, 700, 600}, {600, 0, 1}, {600, -1, 600}, {0, 5, 0}}));
  const auto plan = plan_of("p", {placed(imc::StationKeeping{.duration = duration_s, .speed = 1}, 0, 0)});
  const Plan left = rest(plan, {.step_id = "StationKeeping", .step_time_left = left_s});
  CHECK(left.steps()[0].maneuver.data.as<imc::StationKeeping>()->duration == expected_s);
}

TEST_CASE("a resumed hunt still ends when and where it would have") {
  const Plan left = rest(plan_of("p", {imc::Hunt{.duration = 900}}), {.step_id = "Hunt", .step_time = 300});
  const imc::Hunt& hunt = *left.steps()[0].maneuver.data.as<imc::Hunt>();
  CHECK(hunt.duration == 600);
  CHECK(imc::position_of(hunt) == at(5, 5));
}

TEST_CASE("the rest of a plan leaves out the detour that it was on") {
  auto plan = plan_of("p", {go(50, 0)});
  plan.start_man_id = "Detour to Goto";
  plan.maneuvers.emplace_back(imc::PlanManeuver{plan.start_man_id, go(20, 20)});
  plan.transitions.emplace_back(imc::PlanTransition{plan.start_man_id, "Goto"});
  // A user's own step of that name is no detour.
  CHECK(step_ids(rest(plan, {.step_id = plan.start_man_id})) == Names{"Detour to Goto", "Goto"});
  detour_mark.put_on(plan, plan.start_man_id);
  CHECK(step_ids(rest(plan, {.step_id = plan.start_man_id, .waypoints_passed = 1})) == Names{"Goto"});
}
