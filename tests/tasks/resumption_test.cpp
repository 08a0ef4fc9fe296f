#include "imc/msg/abort.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/home_position.hpp"
#include "imc/msg/operational_limits.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_progress.hpp"
#include "imc/msg/power_operation.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/task_control.hpp"
#include "support/at_sea.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using imc::HelmRank;
using world::Conditions;

namespace {

void lose_fix(AtSea& otter, const std::function<void()>& meanwhile = [] {}) {
  otter.change([](Conditions& sea) { sea.has_gnss = false; });
  otter.run(8s);
  meanwhile();
  otter.change([](Conditions& sea) { sea.has_gnss = true; });
  otter.run(10s);
}

}  // namespace

TEST_CASE("a plan goes on after a fault, however often, unless somebody has decided otherwise") {
  AtSea otter{Mode::plan};
  SECTION("nobody has") {
    for (int fault = 0; fault < 20; ++fault) lose_fix(otter);
    CHECK(otter.sails_its_plan());
  }
  SECTION("STOP or Abort") {
    const imc::Any order =
        GENERATE(imc::Any{imc::PlanControl{.op = imc::PlanControl::Op::stop}}, imc::Any{imc::Abort{}});
    lose_fix(otter, [&] { otter.receive(order); });
    otter.run(40s);
    otter.cut_power();
    otter.run(30s);
    CHECK_THAT(otter.log_book(), !Contains("resuming"));
  }
  SECTION("the key") {
    otter.set("Resume Plans", "false", "Failsafes");
    lose_fix(otter);
    otter.check_keeps_station();
  }
}

TEST_CASE("a survey is resumed at its row, and its stored plan stays whole") {
  AtSea otter{Mode::idle};
  otter.start({placed(imc::Rows{.speed = 2, .width = 60, .length = 60, .hstep = 20, .alternation = 100}, 80, 0)});
  while (otter.last<imc::PlanProgress>().waypoints_passed < 5) otter.run(1s);
  const double sailed_m = otter.boat().truth().sailed_m;
  GENERATE(false, true) ? otter.cut_power() : lose_fix(otter);
  otter.run(20s);
  CHECK(otter.finish(150s) == Otter::Outcome::success);
  CHECK(otter.boat().truth().sailed_m - sailed_m == Approx(140).margin(25));
  otter.receive(imc::PlanDB{.op = imc::PlanDB::Op::get, .plan_id = "test"});
  otter.run(1s);
  const auto stored = *otter.last<imc::PlanDB>().arg.as<imc::PlanSpecification>();
  CHECK(stored.maneuvers.at(0).as<imc::PlanManeuver>()->data.name() == "Rows");
}

TEST_CASE("a plan that a fault ends for good leaves the boat holding") {
  AtSea otter{Mode::idle};
  imc::Goto leg = go(400, 0);
  const bool times_out = GENERATE(false, true);
  if (times_out) leg.timeout = 10;
  // Each try then ends for want of headway.
  otter.set("Stuck - Action", "off", "Failsafes");
  otter.change([&](Conditions& sea) { sea.is_snagged = !times_out; });
  otter.start({leg});
  otter.run(200s);
  otter.change([](Conditions& sea) { sea.is_snagged = false; });
  CHECK(otter.log_book().find(times_out ? "time-out" : "is given up") != std::string::npos);
  otter.check_keeps_station();
  CHECK(otter.helm() == HelmRank::standby);
  CHECK(otter.health("Failsafes") == Health::fault);
  otter.publish(imc::PlanControl{.plan_id = "from aboard", .arg = go(0, 0)});
  otter.run(2s);
  CHECK(otter.helm() == HelmRank::plan);
}

TEST_CASE("a boat whose plan is done does not drift away, but one that was stopped does") {
  AtSea otter{Mode::idle};
  const bool is_stopped = GENERATE(false, true);
  if (is_stopped) otter.receive(imc::PlanControl{.op = imc::PlanControl::Op::stop});
  otter.run(1100s);
  CHECK((otter.true_range_m(80, 0) > 15) == is_stopped);
}

TEST_CASE("after a restart at sea the boat warns, arms itself and goes on, but never into teleoperation") {
  AtSea otter{any_mode()};
  GENERATE(false, true) ? otter.cut_power() : otter.restart();
  std::optional<Instant> warned_at;
  REQUIRE(otter.advance_until(
      [&] {
        if (!warned_at && otter.last<imc::EntityState>("Signal Light").description == "Arming")
          warned_at = otter.clock().now();
        return warned_at && otter.helm() != HelmRank::disarmed;
      },
      20s));
  CHECK(otter.clock().now() - *warned_at >= 9s);
  otter.run(5s);
  CHECK(otter.helm() == (otter.mode == Mode::plan ? HelmRank::plan : HelmRank::standby));
  CHECK(distance_m({otter.last<imc::FailsafeState>().home_lat, otter.last<imc::FailsafeState>().home_lon}, home) < 3);
}

TEST_CASE("a boat stays disarmed after an Abort, a power-off or a long absence, near home, or if its key says so") {
  const std::string why = GENERATE("abort", "abort while warning", "abort before a fix", "abort while they hang",
                                   "abort while the helm hangs", "power-off", "long", "near", "key");
  INFO(why);
  AtSea otter{Mode::plan, {{"[Supervisors.Vehicle] Arm After Restart", why == "key" ? "false" : "true"}}};
  if (why == "abort while they hang") otter.clock().hang("Failsafes", 1h);
  if (why == "abort while the helm hangs") otter.clock().hang("Vehicle Supervisor", 1h);
  if (why == "abort" || why.starts_with("abort while the")) otter.receive(imc::Abort{});
  if (why == "power-off") otter.receive(imc::PowerOperation{imc::PowerOperation::Op::pwr_down});
  if (why == "near") otter.set("Home", format_position(otter.boat().truth().position()), "Failsafes");
  otter.run(why == "near" ? 1s : 3s);
  otter.change([&](Conditions& sea) { sea.has_gnss = why != "long" && why != "abort before a fix"; });
  otter.cut_power();
  otter.run(why == "long" ? 305s : 6s);
  if (why == "abort while warning" || why == "abort before a fix") otter.receive(imc::Abort{});
  otter.change([](Conditions& sea) { sea.has_gnss = true; });
  otter.run(20s);
  otter.cut_power();
  otter.run(20s);
  CHECK(otter.helm() == HelmRank::disarmed);
  CHECK_THAT(otter.log_book(), !Contains("armed again"));
}

TEST_CASE("home stays the launch when an operator arms the boat again at sea") {
  AtSea otter{Mode::plan};
  otter.receive(imc::Abort{});
  otter.run(60s);
  otter.cut_power();
  otter.run(5s);
  otter.start({go(2000, 0)});
  otter.boat().set_charge(0.14);
  otter.run(200s);
  CHECK(otter.true_range_m(0, 0) < 13);
}

TEST_CASE("a plan outlives the restart of any task that runs it") {
  AtSea otter{Mode::plan};
  const std::string task =
      GENERATE("Vehicle Supervisor", "Plan Engine", "Maneuvers", "Path Control", "Autopilot", "Failsafes");
  INFO(task);
  otter.receive(imc::TaskControl{imc::TaskControl::Op::restart, task});
  otter.run(15s);
  CHECK(otter.sails_its_plan());
  lose_fix(otter);
  CHECK(otter.sails_its_plan());
}

TEST_CASE("a plan that was stopped stays so, also if the engine hangs or the power fails at once") {
  AtSea otter{Mode::plan};
  if (GENERATE(false, true)) otter.clock().hang("Plan Engine", 1h);
  otter.receive(imc::PlanControl{.op = imc::PlanControl::Op::stop});
  otter.advance(50ms);
  otter.cut_power();
  otter.run(30s);
  CHECK(otter.helm() == HelmRank::standby);
}

TEST_CASE("an order that is refused overrides nothing") {
  AtSea otter{Mode::plan};
  otter.boat().set_charge(0.14);
  otter.run(8s);
  const std::uint16_t flags = GENERATE(0, imc::PlanControl::Flags::ignore_errors);
  CHECK(otter.ask({.plan_id = "missing", .flags = flags}).type == imc::PlanControl::Type::failure);
  otter.run(20s);
  CHECK(otter.doing() == "returning home");
  CHECK_THAT(otter.log_book(), !Contains("resuming") && !Contains("overridden"));
}

TEST_CASE("a return that has no plan behind it goes on after a restart") {
  AtSea otter{Mode::idle};
  otter.publish(imc::FailsafeAlarm{"Leak", imc::FailsafeAlarm::Action::return_, "water"});
  otter.run(5s);
  otter.cut_power();
  otter.run(120s);
  CHECK(otter.doing() == "keeping station at home");
}

TEST_CASE("a boat that drifts out of its area while it restarts comes back, and goes on") {
  AtSea otter{Mode::idle};
  otter.receive(placed(imc::OperationalLimits{.mask = imc::OpLimitsMask::area, .width = 100, .length = 4000}, 0, 0));
  otter.start({go(1500, 0)});
  otter.run(15s);
  otter.change([](Conditions& sea) { sea.has_gnss = false; });
  otter.cut_power();
  otter.run(270s);
  REQUIRE(otter.true_position_m().east > 52);
  otter.change([](Conditions& sea) { sea.has_gnss = true; });
  otter.run(70s);
  CHECK(otter.sails_its_plan());
}

TEST_CASE("a home that is sent before the launch outlasts a restart") {
  Otter otter;
  otter.receive(placed(imc::HomePosition{imc::HomePosition::Op::set}, 40, -60));
  otter.sail(2s);
  otter.cut_power();
  otter.sail(4s);
  otter.start({go(100, 0)});
  otter.boat().set_charge(0.14);
  otter.sail(100s);
  CHECK(otter.true_range_m(40, -60) < 8);
}
