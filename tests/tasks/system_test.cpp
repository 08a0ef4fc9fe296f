#include "imc/codec.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/control_loops.hpp"
#include "imc/msg/cpu_usage.hpp"
#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/entity_monitoring_state.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/get_operational_limits.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/maneuver_control_state.hpp"
#include "imc/msg/monitor_entity_state.hpp"
#include "imc/msg/operational_limits.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/storage_usage.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/temperature.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "imc/msg/vehicle_command.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "storage/file.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using SystemMode = imc::VehicleState::OpMode;
using Outcome = Otter::Outcome;

TEST_CASE("the daemon beats, lists the entities and watches the computer") {
  TaskBench bench{"Daemon"};
  bench.advance(10s);
  CHECK(bench.count<imc::Heartbeat>() == 10);
  CHECK(bench.last<imc::StorageUsage>().value == 25);
  bench.receive(imc::EntityList{imc::EntityList::Op::query});
  CHECK(bench.last<imc::EntityList>().list == "Daemon=0");
  bench.host().busy_share = 0.9;
  bench.advance(5s);
  CHECK(bench.last<imc::CpuUsage>().value == 90);
  CHECK(bench.health() == Health::normal);
  bench.advance(5s);
  CHECK(bench.health() == Health::fault);
}

TEST_CASE("the thermal zone is reported, or missed") {
  TaskBench bench{"Sensors.ThermalZone", {{"Entity Label - Temperature", "Core"}}};
  bench.advance(1s);
  CHECK(bench.last<imc::Temperature>("Core").value == 45);
  bench.host().core_temperature_c.reset();
  bench.advance(1s);
  CHECK(bench.health() == Health::fault);
}

TEST_CASE("the entity monitor finds the absent, the failed, the silent and the fickle") {
  TaskBench bench{"Monitors.Entities", {{"Default Monitoring", "A"}, {"Default Monitoring -- Hardware", "B"}}};
  const auto after = [&](Health health, Duration span = 1s) {
    bench.publish_from("A", imc::EntityState{.state = health, .description = "said so"});
    bench.advance(span);
    const auto& state = bench.last<imc::EntityMonitoringState>();
    return state.ecount + state.ccount == 0 ? "" : state.last_error;
  };
  bench.advance(1s);
  CHECK(bench.last<imc::EntityMonitoringState>().last_error == "A: has not reported");
  CHECK(after(Health::fault, 5s).empty());
  CHECK(after(Health::normal, 7s) == "A: silent for over 5 s");
  CHECK(after(Health::failure) == "A: said so");
  CHECK(bench.last<imc::EntityMonitoringState>().cnames == "A");
  CHECK(after(Health::normal).empty());
  after(Health::error);
  CHECK(after(Health::normal) == "A: keeps failing and recovering");
  CHECK(after(Health::normal, 4s).empty());
  bench.receive(imc::MonitorEntityState{imc::MonitorEntityState::Command::disable, "A"});
  CHECK(after(Health::error).empty());
}

TEST_CASE("the supervisor waits for health, and for a task to take each maneuver") {
  TaskBench bench{"Supervisors.Vehicle"};
  const auto order = [&] { bench.publish(imc::VehicleCommand{.maneuver = go(9, 0)}, {.role = imc::Role::operator_}); };
  order();
  CHECK(bench.last<imc::VehicleState>().op_mode == SystemMode::boot);
  CHECK(bench.last<imc::VehicleCommand>().info == "the entity monitor is silent");
  bench.publish(imc::EntityMonitoringState{});
  CHECK(bench.last<imc::VehicleState>().op_mode == SystemMode::service);
  order();
  CHECK(bench.count<imc::Goto>() == 1);
  bench.publish(imc::ThrustDemand{imc::HelmRank::plan, 0.5, 0.25});
  CHECK(bench.last<imc::SetThrusterActuation>().value == 0);
  bench.advance(1800ms);
  CHECK(bench.last<imc::VehicleCommand>().info == "no task started the Goto");
  order();
  bench.publish(imc::ManeuverControlState{imc::ManeuverControlState::State::executing});
  bench.publish(imc::ThrustDemand{imc::HelmRank::plan, 0.5, 0.25});
  bench.advance(400ms);
  bench.publish(imc::ThrustDemand{imc::HelmRank::plan, 0.5, 0.25});
  CHECK(bench.last<imc::SetThrusterActuation>().value == 0.25);
  bench.advance(800ms);
  CHECK(bench.last<imc::SetThrusterActuation>().value == 0);
}

TEST_CASE("Abort stops and disarms, if it is for this vessel") {
  Otter otter;
  otter.start({go(500, 0)});
  otter.receive(imc::Abort{}, TaskBench::console_id, imc::all_systems);
  otter.receive(imc::Abort{}, TaskBench::console_id, 0x2811);
  otter.sail(5s);
  REQUIRE(otter.propellers_turn());

  otter.receive(imc::Abort{});
  CHECK(otter.last<imc::SetThrusterActuation>().value == 0);
  CHECK(otter.last_message(imc::Aborted::message_type).header.destination == TaskBench::console_id);
  CHECK(otter.last<imc::VehicleState>().op_mode == SystemMode::error);
  CHECK(otter.plan().last_outcome == Outcome::failure);
  CHECK(otter.ask({.plan_id = "late", .arg = go(9, 0)}).info == "the vessel has just been aborted");
  otter.advance(200s);
  CHECK(otter.last<imc::VehicleState>().op_mode == SystemMode::service);
  CHECK(otter.last<imc::HelmState>().reason == "aborted by 0x4001");
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("nothing from the network gets past the helm") {
  Otter otter;
  otter.start({imc::IdleManeuver{}});
  otter.sail(3s, [&] {
    otter.receive(imc::SetThrusterActuation{0, 1});
    otter.receive(imc::ThrustDemand{imc::HelmRank::plan, 1, 1});
    otter.receive(imc::ControlLoops{imc::ControlLoops::Enable::enable, imc::CLoopsMask::all});
    otter.receive(imc::DesiredHeading{2});
    otter.receive(go(100, 0));
    otter.advance(300ms);
    CHECK_FALSE(otter.propellers_turn());
  });
}

TEST_CASE("external control works where it is allowed, while references come") {
  Otter otter{{{"[Supervisors.Vehicle] Allows External Control", "true"},
               {"[Control.ASV.HeadingAndSpeed] Reference Timeout", "2"}}};
  otter.start({imc::IdleManeuver{1}});
  otter.sail(3s);
  otter.receive(imc::ControlLoops{imc::ControlLoops::Enable::enable, imc::CLoopsMask::yaw | imc::CLoopsMask::speed});
  otter.receive(imc::DesiredSpeed{1});
  otter.sail(20s, [&] { otter.receive(imc::DesiredHeading{pi / 2}); });
  CHECK(otter.plan().state == imc::PlanControlState::State::blocked);
  CHECK(otter.true_position_m().east > 10);
  otter.sail(4s);
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("a failsafe that stops holds the thrust back until it lets go") {
  Otter otter;
  otter.start({go(500, 0)});
  otter.publish_from("Leak", imc::HelmClaim{imc::HelmRank::failsafe_stop, "water inside"});
  otter.sail(3s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK(otter.last<imc::HelmState>().holder == "Leak");
  otter.publish_from("Leak", imc::HelmClaim{});
  otter.sail(1s);
  CHECK(otter.propellers_turn());
}

TEST_CASE("a broken sensor or motor ends the plan, with the reason") {
  const auto [edit, why] = GENERATE(table<void (*)(world::Conditions&), std::string>({
      {+[](world::Conditions& sea) { sea.has_gnss = false; }, "has ended: Navigation: no usable fix"},
      {+[](world::Conditions& sea) { sea.has_compass = false; }, "has ended: Navigation: no heading"},
      {+[](world::Conditions& sea) { sea.motor_works = {false, false}; },
       "has ended: Dead Motor: the port motor makes 0"},
      {+[](world::Conditions& sea) { sea.current_mps = {0, 3}; }, "has ended: Path Control"},
  }));
  Otter otter;
  otter.start({go(500, 0)});
  otter.sail(5s);
  otter.change(edit);
  CHECK(otter.finish(40s) == Outcome::failure);
  CHECK_THAT(otter.log_book(), Contains(why));
  CHECK(otter.last<imc::SetThrusterActuation>().value == 0);
}

TEST_CASE("a plan that makes no headway ends, also where no failsafe sees why") {
  Otter otter{{{"[Supervisors.Failsafes] Dead Motor - Action", "off"}}};
  otter.start({go(500, 0)});
  otter.change([](world::Conditions& sea) { sea.motor_works = {false, false}; });
  CHECK(otter.finish(45s) == Outcome::failure);
  CHECK_THAT(otter.log_book(), Contains("has ended: Path Control: no headway"));
}

TEST_CASE("the table of failsafes runs wherever the supervisor does") {
  Otter otter{{{"[Supervisors.Failsafes] Enabled", "Never"}}};
  otter.start({go(500, 0)});
  otter.sail(40s);
  otter.boat().set_charge(0.1);
  otter.sail(80s);
  CHECK(otter.true_range_m(0, 0) < 10);
}

TEST_CASE("a plan may ignore errors, but not those of vital entities") {
  Otter otter{
      {{"[Monitors.Entities] Default Monitoring+", "Hydrophone"}, {"[Simulators.Hydrophone] Enabled", "Never"}}};
  CHECK_THAT(otter.ask({.plan_id = "p", .arg = go(500, 0)}).info, Contains("not ready: waiting for Hydrophone: "));
  otter.start({go(500, 0)}, imc::PlanControl::Flags::ignore_errors);
  CHECK(otter.finish(5s) == Outcome::none);
  otter.change([](world::Conditions& sea) { sea.has_compass = false; });
  CHECK(otter.finish(5s) == Outcome::failure);
}

TEST_CASE("lost comms only says what is wrong") {
  using Action = imc::FailsafeAlarm::Action;
  TaskBench bench{GENERATE("Supervisors.ASV.LostComms", "Supervisors.AUV.LostComms"),
                  {{"Lost Comms Timeout", "10"}, {"Require Bad Outcome", "true"}}};
  bench.publish(imc::HelmState{imc::HelmRank::nobody});
  bench.advance(20s);
  CHECK(bench.last<imc::FailsafeAlarm>().action == Action::warn);
  bench.publish(imc::PlanControlState{.last_outcome = Outcome::failure});
  bench.receive(imc::Heartbeat{}, 0x2811);
  bench.advance(1s);
  CHECK(bench.last<imc::FailsafeAlarm>().action == Action::plan);
  CHECK(bench.last<imc::FailsafeAlarm>().plan_id == "lost_comms");
  bench.receive(imc::Heartbeat{});
  bench.advance(1s);
  CHECK(bench.last<imc::FailsafeAlarm>().action == Action::off);
  CHECK(bench.count<imc::PlanControl>() + bench.count<imc::HelmClaim>() == 0);
}

TEST_CASE("the failsafe is not ignored once the plan has ended") {
  Otter otter{{{"[Supervisors.ASV.LostComms] Lost Comms Timeout", "10"}}};
  otter.receive(imc::PlanDB{.plan_id = "lost_comms", .arg = mission::plan_of("lost_comms", {go(0, -40)})});
  otter.advance(30s);
  CHECK(otter.true_range_m(0, 0) < 0.1);

  SECTION("after a plan that was let finish") {
    otter.start({go(60, 0)});
    otter.advance(35s);
    CHECK(otter.plan().plan_id == "test");
  }
  SECTION("after a pilot has gone") { otter.start({imc::Teleoperation{}}); }
  otter.advance(90s);
  CHECK(otter.true_range_m(0, -40) < 7);
  CHECK(otter.plan().last_outcome == Outcome::success);
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("without a lost-comms plan the boat keeps station") {
  Otter otter{{{"[Supervisors.ASV.LostComms] Lost Comms Timeout", "10"}}};
  otter.change([](world::Conditions& sea) { sea.current_mps = {0.3, 0}; });
  otter.start({imc::IdleManeuver{1}});
  otter.advance(300s);
  CHECK(otter.true_range_m(0, 0) < 25);
  CHECK(otter.last<imc::HelmState>().holder == "Failsafes");
  otter.start({go(0, 100)});
  otter.sail(2s);
  CHECK(otter.last<imc::HelmState>().rank == imc::HelmRank::plan);
}

TEST_CASE("operational limits come back byte for byte, also after a restart") {
  TaskBench bench{"Monitors.OperationalLimits"};
  const auto limits = placed(imc::OperationalLimits{.mask = imc::OpLimitsMask::area | imc::OpLimitsMask::max_speed,
                                                    .max_speed = 2,
                                                    .orientation = static_cast<float>(pi / 2),
                                                    .width = 20,
                                                    .length = 200},
                             0, 0);
  bench.receive(limits);
  bench.receive(imc::OperationalLimits{.mask = imc::OpLimitsMask::area});
  bench.advance(1s);
  bench.cut_power();
  bench.advance(1s);
  bench.receive(imc::GetOperationalLimits{});
  CHECK(imc::encode_payload(bench.last<imc::OperationalLimits>()) == imc::encode_payload(limits));

  const auto health_at = [&](const imc::EstimatedState& state) {
    bench.publish(state);
    bench.advance(1s);
    return bench.health();
  };
  CHECK(health_at(state_at(0, 90)) == Health::normal);
  CHECK(health_at(state_at(11, 0)) == Health::failure);
  CHECK(health_at(state_at(0, 0, 0, 2.1F)) == Health::failure);

  storage::replace_file(bench.data_folder() / "db/bench/OperationalLimits.lsf", Bytes(9));
  bench.restart();
  CHECK(health_at(state_at(0, 0)) == Health::error);
}

TEST_CASE("leaving the operating area ends the plan, and one that ignores errors brings the boat back") {
  Otter otter{{{"[Supervisors.Failsafes] Leaving Area - Action", "off"}}};
  otter.receive(placed(imc::OperationalLimits{.mask = imc::OpLimitsMask::area, .width = 60, .length = 60}, 0, 0));
  otter.start({go(500, 0)});
  CHECK(otter.finish(60s) == Outcome::failure);
  otter.sail(5s);
  CHECK(otter.true_position_m().north == Approx(33).margin(3));
  otter.start({go(0, 0)}, imc::PlanControl::Flags::ignore_errors);
  CHECK(otter.finish(60s) == Outcome::success);
}
