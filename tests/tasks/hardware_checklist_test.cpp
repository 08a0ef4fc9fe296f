#include "imc/msg/checklist_control.hpp"
#include "support/otter.hpp"

using namespace lutra;

TEST_CASE("the shipped Hardware profile starts no plan before its checklist, which can be passed", "[checklist]") {
  using Op = imc::ChecklistControl::Op;
  TaskBench boat{test::search_path().configuration("ntnu-otter-01"), {"Hardware"}, {}};
  boat.boat().place(test::home);
  const auto wait = [&](int seconds) {
    for (; seconds > 0; --seconds) {
      boat.receive(imc::Heartbeat{});
      boat.advance(1s);
    }
  };
  const auto try_plan = [&] {
    const Position goal = displaced(boat.boat().truth().position(), {100, 0});
    boat.receive(
        imc::PlanControl{.plan_id = "p", .arg = imc::Goto{.lat = goal.lat_rad, .lon = goal.lon_rad, .speed = 1.5}});
    wait(1);
    return boat.all<imc::PlanControl>().back().info;
  };
  wait(60);
  CHECK_THAT(try_plan(), Catch::Contains("the checklist is not passed"));

  for (const char* item : {"waves under 0.5 m", "hatches closed", "propellers clear"})
    boat.receive(imc::ChecklistControl{Op::confirm, item});
  boat.receive(imc::ChecklistControl{Op::test_thrusters});
  wait(10);
  CHECK_THAT(try_plan(), Catch::EndsWith("the checklist is not passed: chart"));

  boat.receive(imc::ChecklistControl{Op::override, "chart", "in the pool"});
  wait(1);
  CHECK(try_plan() == "started");
}
