#include <catch2/catch.hpp>

#include "imc/msg/control_loops.hpp"
#include "imc/msg/control_parcel.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_path.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/path_control_state.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/remote_actions_request.hpp"
#include "imc/msg/rpm.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/teleoperation_done.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "support/places.hpp"
#include "testing/task_bench.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

imc::ControlLoops enable(std::uint32_t mask) { return {imc::ControlLoops::Enable::enable, mask}; }

void hold(TaskBench& bench, const imc::EstimatedState& state, Duration span) {
  for (; span > 0s; span -= 100ms) {
    bench.advance(100ms);
    bench.publish(state);
  }
}

void start_leg_north(TaskBench& bench) {
  bench.publish(enable(imc::CLoopsMask::path));
  bench.publish(
      imc::DesiredPath{.path_ref = 7, .end_lat = at(100, 0).lat_rad, .end_lon = at(100, 0).lon_rad, .speed = 1.5});
  hold(bench, state_at(0, 0), 100ms);
}

}  // namespace

TEST_CASE("each path controller turns back towards its leg by its own law") {
  const auto [task, heading_rad] = GENERATE(table<std::string, double>({
      {"Control.Path.ILOS", -std::atan(4.0 / 10)},
      {"Control.Path.ILOSOtter", -std::atan(4.0 / 10)},
      {"Control.Path.VectorField", -std::atan(std::tan(radians(15)) * 4 / 5)},
      {"Control.Path.PurePursuit", -std::atan(4.0 / 95)},
  }));
  TaskBench bench{task};
  start_leg_north(bench);
  hold(bench, state_at(5, 4), 1s);
  CHECK(bench.last<imc::DesiredHeading>().value == Approx(heading_rad).margin(1e-3));
  CHECK(bench.last<imc::DesiredSpeed>().value == 1.5);
  CHECK(bench.last<imc::PathControlState>().path_ref == 7);
  CHECK(bench.last<imc::PathControlState>().y == Approx(4).margin(0.01));

  bench.publish(imc::ControlLoops{.mask = imc::CLoopsMask::all});
  bench.clear();
  hold(bench, state_at(5, 4), 1s);
  CHECK(bench.count<imc::DesiredHeading>() == 0);
}

TEST_CASE("the integral works off a lasting error") {
  TaskBench bench{"Control.Path.ILOS", {{"ILOS Integrator Gain", "0.5"}}};
  start_leg_north(bench);
  hold(bench, state_at(5, 1), 10s);
  CHECK(bench.last<imc::DesiredHeading>().value == Approx(-std::atan(1.5 / 10)).margin(0.005));
}

TEST_CASE("the path monitors end a leg that goes wrong") {
  TaskBench bench{"Control.Path.ILOS", {{"Position Jump Threshold", "1000"}}};
  start_leg_north(bench);
  SECTION("without headway") {
    hold(bench, state_at(0, 0), 16s);
    CHECK_THAT(bench.log_book(), Contains("no headway: 0.0 m gained in 15 s"));
  }
  SECTION("off the path") {
    hold(bench, state_at(20, 16), 11s);
    CHECK_THAT(bench.log_book(), Contains("16 m off the path"));
  }
  SECTION("past the end, with nothing new") {
    hold(bench, state_at(98, 0, 0, 1), 6s);
    CHECK_THAT(bench.log_book(), Contains("no new leg came"));
  }
  CHECK(bench.health() == Health::error);
  CHECK(bench.last<imc::ControlLoops>().enable == imc::ControlLoops::Enable::disable);
  bench.advance(3s);
  CHECK(bench.health() == Health::normal);
}

TEST_CASE("a jump of the position pauses the monitors") {
  TaskBench bench{"Control.Path.ILOS", {{"Position Jump Time Factor", "1"}}};
  start_leg_north(bench);
  hold(bench, state_at(0, 20), 25s);
  CHECK(bench.health() == Health::normal);
  hold(bench, state_at(0, 20), 6s);
  CHECK(bench.health() == Health::error);
}

TEST_CASE("each autopilot steers while it has a fresh heading, and then lets go") {
  TaskBench bench{GENERATE("Control.ASV.HeadingAndSpeed", "Control.ASV.Differential.HeadingAndSpeed",
                           "Control.ASV.HeadingAndSpeedForce"),
                  {{"Log PID Parcels", "true"}, {"Reference Timeout", "2"}}};
  bench.publish(imc::DesiredHeading{0.02});
  hold(bench, state_at(0, 0), 200ms);
  CHECK(bench.count<imc::ThrustDemand>() == 0);

  bench.publish(enable(imc::CLoopsMask::yaw));
  bench.publish(imc::DesiredSpeed{1.5});
  hold(bench, state_at(0, 0), 1500ms);
  const imc::ThrustDemand demand = bench.last<imc::ThrustDemand>();
  CHECK(demand.starboard > 0);
  CHECK(demand.port > demand.starboard);
  CHECK(bench.count<imc::ControlParcel>() == 30);
  hold(bench, state_at(0, 0), 1s);
  CHECK(bench.last<imc::ThrustDemand>().port == 0);
}

TEST_CASE("the autopilot can close the loop on propeller speed itself") {
  TaskBench bench{"Control.ASV.HeadingAndSpeed",
                  {{"Hardware RPMs Control", "false"},
                   {"RPMs PID Gains", "0.001, 0, 0"},
                   {"RPMs Feedforward Gain", "0"},
                   {"Entity Label - Port Motor", "P"},
                   {"Entity Label - Starboard Motor", "S"}}};
  bench.publish(enable(imc::CLoopsMask::yaw));
  bench.publish(imc::DesiredHeading{});
  bench.publish(imc::DesiredSpeed{500, imc::SpeedUnits::rpm});
  bench.publish_from("P", imc::Rpm{100});
  bench.publish_from("S", imc::Rpm{300});
  hold(bench, state_at(0, 0), 100ms);
  CHECK(bench.last<imc::ThrustDemand>().port == Approx(0.3));
}

TEST_CASE("remote operation obeys its pilot, and no stale value keeps the motors running") {
  TaskBench bench{GENERATE("Control.ASV.RemoteOperation", "Control.ASV.RemoteOperationOtter",
                           "Control.ASV.Differential.RemoteOperation")};
  bench.advance(1ms);
  bench.receive(imc::RemoteActionsRequest{imc::RemoteActionsRequest::Op::query});
  CHECK_THAT(bench.last<imc::RemoteActionsRequest>().actions, Contains("Port Motor=Axis") && Contains("Throttle=Axis"));
  bench.receive(imc::RemoteActions{"Port Motor=127"});
  bench.publish(imc::Teleoperation{fmt::format("src={}", TaskBench::console_id)});
  bench.publish(enable(imc::CLoopsMask::teleoperation));
  bench.receive(imc::RemoteActions{"Port Motor=127"}, 0x4999);
  bench.advance(500ms);
  CHECK(bench.count<imc::ThrustDemand>() == 0);

  for (int i = 0; i < 10; ++i) bench.receive(imc::RemoteActions{"Accelerate=1.0"});
  bench.advance(900ms);
  CHECK(bench.last<imc::ThrustDemand>().port == Approx(0.5));
  SECTION("after silence") { bench.advance(200ms); }
  SECTION("after being switched off") { bench.set("Active", "false"); }
  SECTION("after the maneuver") { bench.publish(imc::ControlLoops{.mask = imc::CLoopsMask::all}); }
  CHECK(bench.last<imc::ThrustDemand>().port == 0);
  bench.receive(imc::RemoteActions{"Heading=0"});
  bench.advance(500ms);
  CHECK(bench.last<imc::ThrustDemand>().port == 0);
}

TEST_CASE("the gamepad can use the autopilot, override guards and exit") {
  TaskBench bench{"Control.ASV.RemoteOperationOtter", {{"RC mode", "3"}}};
  bench.advance(1ms);
  bench.publish(enable(imc::CLoopsMask::teleoperation));
  bench.receive(imc::RemoteActions{"Throttle=127;Heading=63.5;Override Guards=1"});
  CHECK(bench.last<imc::DesiredSpeed>().value == 2.3);
  CHECK(bench.last<imc::DesiredHeading>().value == Approx(pi / 2));
  CHECK(bench.last<imc::HelmClaim>().overrides_guards == imc::Boolean::true_);
  bench.receive(imc::RemoteActions{"Exit=1"});
  CHECK(bench.count<imc::TeleoperationDone>() == 1);
  CHECK(bench.last<imc::HelmClaim>().rank == imc::HelmRank::nobody);
  CHECK(bench.last<imc::ControlLoops>().enable == imc::ControlLoops::Enable::disable);
}
