#include "control/braking.hpp"
#include "devices/torqeedo_errors.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/current.hpp"
#include "imc/msg/drive_errors.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "support/charted_otter.hpp"

using namespace lutra;
using Catch::Contains;
using test::Otter;

namespace {

TaskBench::Keys powered_motors() {
  return {{"Power Channel H_MOT0 - State", "1"}, {"Power Channel H_MOT1 - State", "1"}};
}

void order_motors(TaskBench& bench, float port, float starboard, Duration span) {
  for (; span > 0s; span -= 100ms) {
    bench.publish(imc::SetThrusterActuation{0, port});
    bench.publish(imc::SetThrusterActuation{1, starboard});
    bench.advance(100ms);
  }
}

}  // namespace

TEST_CASE("Swap Motors swaps readings and errors as well as orders") {
  TaskBench::Keys keys = powered_motors();
  keys.emplace_back("Swap Motors", "true");
  TaskBench bench{"Actuators.Torqeedo", keys};
  bench.boat().change([](world::Conditions& conditions) {
    conditions.has_swapped_motors = true;
    conditions.motor_errors = {0, 2};
  });
  order_motors(bench, 0.5, 0, 5s);
  const std::string label = bench.vessel().entities().label_of(0);
  CHECK(bench.boat().truth().rpm[0] == Approx(610).margin(5));
  CHECK(bench.last<imc::Rpm>(label + " - Motor 0").value == Approx(610).margin(5));
  CHECK(bench.last<imc::Rpm>(label + " - Motor 1").value == 0);
  CHECK(bench.last<imc::Current>(label + " - Rail 0").value > 1);
  order_motors(bench, 0.5, 0.5, 4s);
  CHECK(bench.last<imc::DriveErrors>().motor == "starboard motor: propeller blocked");
}

TEST_CASE("a boat with swapped cables and Swap Motors sails a turn with no alarm") {
  Otter otter{{{"[Actuators.Torqeedo] Swap Motors", "true"},
               {"[Control.ASV.HeadingAndSpeed] Maximum Heading Error to Thrust", "180"},
               {"[Control.ASV.HeadingAndSpeed] Maximum Thrust Differential Actuation", "0.25"}}};
  otter.change([](world::Conditions& conditions) { conditions.has_swapped_motors = true; });
  otter.start({test::go(-40, 10, 1.5)});
  CHECK(otter.finish(120s) == Otter::Outcome::success);
  CHECK_THAT(otter.log_book(), !Contains("Dead Motor"));
}

TEST_CASE("the thruster test passes with Swap Motors") {
  Otter otter{{{"[Actuators.Torqeedo] Swap Motors", "true"}, {"[Supervisors.Preflight] Enabled", "Always"}}};
  otter.change([](world::Conditions& conditions) { conditions.has_swapped_motors = true; });
  otter.receive(imc::ChecklistControl{imc::ChecklistControl::Op::test_thrusters});
  otter.sail(8s);
  CHECK_THAT(otter.log_book(), Contains("the thruster test has passed"));
}

TEST_CASE("rough orders trip the emulated motors, and the driver's ramp keeps them from it") {
  const bool is_ramped = GENERATE(true, false);
  TaskBench::Keys keys = powered_motors();
  if (!is_ramped)
    keys.insert(keys.end(), {{"[General] Thrust Ramp Time", "0"}, {"[General] Thrust Reversal Rest", "0"}});
  TaskBench bench{"Actuators.Torqeedo", keys};
  bench.advance(1s);
  order_motors(bench, 1, 0.5, 4s);
  order_motors(bench, 1, -0.5, 4s);
  bench.deck().torqeedo.reset();
  order_motors(bench, 1, -0.5, 10s);
  CHECK((bench.deck().torqeedo.overcurrent_trips() == 0) == is_ramped);
  if (is_ramped) CHECK(bench.boat().truth().rpm[0] > 900);
}

TEST_CASE("the helm ramps and rests the thrust, and the boat stops within the guards' distance") {
  Otter otter;
  otter.start({test::go(500, 0, 2.4)});
  otter.sail(30s);
  const double speed_mps = otter.boat().truth().velocity_mps().length();
  const NorthEast start_m = otter.true_position_m();
  REQUIRE(speed_mps > 2);
  otter.publish(imc::HelmClaim{imc::HelmRank::guard, "a test"});
  double farthest_m = 0;
  for (int tenth = 0; tenth < 35; ++tenth) {
    otter.publish(imc::ThrustDemand{imc::HelmRank::guard, -1, -1});
    const float given = otter.last<imc::SetThrusterActuation>().value;
    if (tenth < 10) CHECK(given == 0);
    if (tenth == 20) CHECK(given == Approx(-0.56).margin(0.06));
    if (tenth > 31) CHECK(given == -1);
    otter.advance(100ms);
    farthest_m = std::max(farthest_m, (otter.true_position_m() - start_m).length());
  }
  CHECK(farthest_m < control::Braking{.reaction_s = 0}.distance_m(speed_mps));
  CHECK(otter.deck().torqeedo.overcurrent_trips() == 0);
}

TEST_CASE("in a following current the grounding guard takes the helm early enough for ramped thrust") {
  constexpr double current_mps = 1;
  constexpr double land_m = 100;
  constexpr double stop_margin_m = 5;
  test::ChartedOtter otter;
  otter.change([&](world::Conditions& conditions) { conditions.current_mps = {current_mps, 0}; });
  otter.start({imc::Teleoperation{}});
  double speed_mps = 0;
  for (int step = 0; step < 500 && otter.last<imc::HelmState>().rank != imc::HelmRank::guard; ++step) {
    speed_mps = otter.boat().truth().velocity_mps().length();
    otter.hold_stick("Throttle=30", 200ms);
  }
  REQUIRE(speed_mps > current_mps);
  const double room_m = land_m - stop_margin_m - otter.true_position_m().north;
  CAPTURE(speed_mps);
  // The guard has reacted by now.
  CHECK(room_m > control::Braking{.reaction_s = 0}.distance_m(speed_mps, current_mps));
}

TEST_CASE("Stop and Abort cut the thrust at once") {
  Otter otter;
  otter.start({test::go(500, 0, 2.4)});
  otter.sail(20s);
  REQUIRE(otter.boat().truth().faster_rpm() > 900);
  otter.receive(GENERATE(true, false) ? imc::Any{imc::Abort{}} : imc::PlanControl{.op = imc::PlanControl::Op::stop});
  CHECK(otter.last<imc::SetThrusterActuation>().value == 0);
  otter.advance(400ms);
  CHECK_FALSE(otter.boat().truth().has_thrust());
}

TEST_CASE("the drive's codes are named, and unknown ones only warn") {
  using namespace devices::torqeedo;
  CHECK(describe(motor_errors(0x43, 0x09)) ==
        "overcurrent, propeller blocked, stator overheated, slowed by a hot stator");
  CHECK(motor_errors(0, 0x18).empty());
  CHECK(motor_errors(0x8000, 0) == DriveErrors{{DriveError::Effect::warning, "unknown error 0x8000"}});
  CHECK(system_errors(43) == DriveErrors{{DriveError::Effect::battery_fails, "battery empty (E43)"}});
  CHECK(system_errors(99) == DriveErrors{{DriveError::Effect::warning, "unknown error E99"}});
}

TEST_CASE("a motor's error holds the boat, and the plan goes on when it has passed") {
  Otter otter;
  const double current_mps = GENERATE(0.0, 0.6);
  otter.change([&](world::Conditions& conditions) { conditions.current_mps = {0, current_mps}; });
  otter.start({test::go(120, 0, 1.5)});
  otter.sail(20s);
  otter.change([](world::Conditions& conditions) { conditions.motor_errors = {0x40, 0}; });
  otter.sail(20s);
  CHECK_THAT(otter.log_book(), Contains("failsafe Motor Error (hold): port motor: stator overheated"));
  otter.change([](world::Conditions& conditions) { conditions.motor_errors = {}; });
  double nearest_m = HUGE_VAL;
  otter.sail(150s, [&] { nearest_m = std::min(nearest_m, otter.true_range_m(120, 0)); });
  INFO(otter.log_book());
  CHECK(nearest_m < 8);
}

TEST_CASE("a code that comes while the motors turn does not end the plan") {
  Otter otter;
  otter.start({test::go(90, 0, 1.5)});
  otter.sail(20s);
  otter.change([](world::Conditions& conditions) { conditions.battery_error = 5; });
  otter.sail(70s);
  CHECK_THAT(otter.log_book(), Contains("Drive Warning") && !Contains("Motor Error"));
  CHECK(otter.true_range_m(90, 0) < 8);
}

TEST_CASE("a battery's error sends the boat home, and a broken sensor only warns") {
  Otter otter;
  otter.start({test::go(500, 0, 2)});
  otter.change([](world::Conditions& conditions) { conditions.motor_errors = {0, 0x200}; });
  otter.sail(40s);
  CHECK_THAT(otter.log_book(), Contains("failsafe Drive Warning (warn): starboard motor: temperature sensor broken"));
  CHECK(otter.true_range_m(0, 0) > 60);
  otter.change([](world::Conditions& conditions) { conditions.battery_error = 46; });
  otter.sail(130s);
  CHECK_THAT(otter.log_book(),
             Contains("failsafe Battery Error (return)") && Contains("battery too hot or cold (E46)"));
  CHECK(otter.true_range_m(0, 0) < 10);
}

TEST_CASE("a motor that has tripped is given zero throttle, so that it runs again under a steady order") {
  TaskBench bench{"Actuators.Torqeedo", powered_motors()};
  order_motors(bench, 0.5, 0.5, 4s);
  bench.boat().change([](world::Conditions& conditions) { conditions.motor_errors = {1, 0}; });
  order_motors(bench, 0.5, 0.5, 1s);
  bench.boat().change([](world::Conditions& conditions) { conditions.motor_errors = {}; });
  order_motors(bench, 0.5, 0.5, 1s);
  CHECK(bench.boat().truth().rpm[0] == 0);
  order_motors(bench, 0.5, 0.5, 6s);
  CHECK(bench.boat().truth().rpm[0] > 600);
  CHECK(bench.last<imc::DriveErrors>().motor.empty());
}

TEST_CASE("a code that says a turning motor has stopped only warns, and takes no thrust") {
  TaskBench bench{"Actuators.Torqeedo", powered_motors()};
  bench.boat().change([](world::Conditions& conditions) { conditions.battery_error = 5; });
  order_motors(bench, 0.5, 0.5, 5s);
  for (int second = 0; second < 8; ++second) {
    order_motors(bench, 0.5, 0.5, 1s);
    CHECK(bench.boat().truth().rpm[0] > 600);
  }
  CHECK(bench.last<imc::DriveErrors>().motor.empty());
  CHECK_THAT(bench.last<imc::DriveErrors>().warning, Contains("propeller blocked (E05)"));
}
