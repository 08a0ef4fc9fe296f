#include "imc/msg/abort.hpp"
#include "imc/msg/checklist.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/checklist_item.hpp"
#include "imc/msg/failsafe.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/home_position.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/operational_limits.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/set_thruster_actuation.hpp"
#include "imc/msg/task_control.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/reflection.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using imc::HelmRank;
using Outcome = Otter::Outcome;
using world::Conditions;

namespace {

enum class Mode { idle, plan, by_hand };

// An armed Otter, 80 m north of its home, in a current to the east.
class AtSea : public Otter {
public:
  explicit AtSea(Mode mode, const Keys& keys = {}) : Otter{keys}, mode{mode} {
    start({go(80, 0, 2)});
    REQUIRE(finish(90s) == Outcome::success);
    change([](Conditions& sea) { sea.current_mps = {0, 0.2}; });
    if (mode == Mode::plan) start({go(2000, 0)});
    if (mode == Mode::by_hand) start({imc::Teleoperation{}});
    run(11s);
  }

  void run(Duration span) {
    for (; span > 0s; span -= 500ms) {
      if (is_linked) receive(imc::Heartbeat{});
      if (is_linked && mode == Mode::by_hand) receive(imc::RemoteActions{"Port Motor=60;Starboard Motor=60"});
      advance(500ms);
    }
    UNSCOPED_INFO(log_book());
  }

  // Until the operator lets go, a failsafe that holds or returns leaves the boat to the hand.
  void let_go() {
    if (mode != Mode::by_hand) return;
    CHECK(helm() == HelmRank::operator_);
    CHECK(doing() == "the operator steers");
    CHECK(last<imc::SetThrusterActuation>().value > 0.4);
    receive(imc::RemoteActions{"Exit=1"});
    mode = Mode::idle;
    run(3s);
  }

  const std::string& acting() const { return last<imc::FailsafeState>().acting; }
  const std::string& doing() const { return last<imc::FailsafeState>().doing; }
  HelmRank helm() const { return last<imc::HelmState>().rank; }

  void check_keeps_station() {
    run(20s);
    const NorthEast place_m = true_position_m();
    run(150s);
    CHECK(doing() == "keeping station");
    CHECK((true_position_m() - place_m).length() < 22);
  }

  void check_drifts() {
    run(3s);
    CHECK(helm() == HelmRank::failsafe_return);
    CHECK(doing() == "drifting");
    CHECK_FALSE(propellers_turn());
  }

  Mode mode;
  bool is_linked = true;
};

Mode any_mode() {
  const Mode mode = GENERATE(Mode::idle, Mode::plan, Mode::by_hand);
  UNSCOPED_INFO("mode " << static_cast<int>(mode));
  return mode;
}

const Otter::Keys short_timeout{{"[Supervisors.ASV.LostComms] Lost Comms Timeout", "10"}};

}  // namespace

TEST_CASE("a boat that is low on energy or voltage goes home, and stays there") {
  const bool is_voltage = GENERATE(false, true);
  AtSea otter{any_mode()};
  otter.boat().set_charge(0.25);
  otter.run(15s);
  CHECK(otter.acting().empty());
  is_voltage ? otter.change([](Conditions& sea) { sea.battery_sag_v = 2; }) : otter.boat().set_charge(0.16);
  otter.run(13s);
  CHECK(otter.acting() == (is_voltage ? "Low Voltage" : "Low Energy"));
  otter.change([](Conditions& sea) { sea.battery_sag_v = 0; });
  otter.let_go();
  otter.run(250s);
  CHECK(otter.true_range_m(0, 0) < 13);
  CHECK(otter.doing() == "keeping station at home");
}

TEST_CASE("without a position or a heading the boat drifts, but can be steered by hand") {
  const auto lost = GENERATE(&Conditions::has_gnss, &Conditions::has_compass);
  AtSea otter{any_mode()};
  otter.change([&](Conditions& sea) { sea.*lost = false; });
  otter.run(6s);
  CHECK(otter.acting() == "Lost Position");
  otter.let_go();
  otter.check_drifts();
  otter.change([&](Conditions& sea) { sea.*lost = true; });
  otter.run(5s);
  CHECK(otter.helm() == HelmRank::nobody);
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("a boat that is stuck, or has a dead or fouled motor, drifts until the next order") {
  const auto [edit, row] = GENERATE(table<void (*)(Conditions&), std::string>({
      {+[](Conditions& sea) { sea.motor_works[0] = false; }, "Dead Motor"},
      {+[](Conditions& sea) { sea.is_fouled[1] = true; }, "Dead Motor"},
      {+[](Conditions& sea) { sea.is_snagged = true; }, "Stuck"},
  }));
  AtSea otter{any_mode()};
  otter.change(edit);
  if (otter.mode == Mode::idle) {
    // Nothing shows it until something asks for thrust.
    otter.run(20s);
    CHECK(otter.acting().empty());
    otter.publish(imc::FailsafeAlarm{"Leak", imc::FailsafeAlarm::Action::return_, "water inside"});
    otter.run(20s);
  }
  otter.run(9s);
  CHECK_THAT(otter.log_book(), Contains("failsafe " + row + " (hold)"));
  otter.let_go();
  otter.run(60s);
  otter.check_drifts();

  otter.change([](Conditions& sea) { sea = {}; });
  otter.publish(imc::FailsafeAlarm{"Leak"});
  otter.start({go(300, 0)});
  otter.run(10s);
  CHECK(otter.helm() == HelmRank::plan);
}

TEST_CASE("a boat that is about to leave its area is held inside") {
  AtSea otter{any_mode()};
  const NorthEast here_m = otter.true_position_m();
  const auto limits = placed(imc::OperationalLimits{.mask = imc::OpLimitsMask::area, .width = 80, .length = 80},
                             here_m.north, here_m.east);
  const auto outside_m = [&] {
    const NorthEast offset_m = otter.true_position_m() - here_m;
    return std::max(std::abs(offset_m.north), std::abs(offset_m.east)) - 40;
  };
  otter.receive(limits);
  otter.receive(imc::TaskControl{imc::TaskControl::Op::restart, "Failsafes"});
  const bool is_by_hand = otter.mode == Mode::by_hand;
  double farthest_m = -HUGE_VAL;
  for (int second = 0; second < (is_by_hand ? 40 : 300); ++second) {
    otter.run(1s);
    farthest_m = std::max(farthest_m, outside_m());
  }
  CHECK(otter.acting() == "Leaving Area");
  CHECK((farthest_m > 0.5) == is_by_hand);
  otter.let_go();
  otter.run(100s);
  CHECK(outside_m() < -10);
}

TEST_CASE("an overheated boat keeps station") {
  const bool is_motor = GENERATE(false, true);
  AtSea otter{any_mode()};
  if (is_motor) otter.change([](Conditions& sea) { sea.motor_temperature_c = 95; });
  if (!is_motor) otter.host().core_temperature_c = 90;
  otter.run(9s);
  CHECK(otter.acting() == "Overheating");
  otter.let_go();
  otter.check_keeps_station();
}

TEST_CASE("a full disk only warns, unless the table says otherwise") {
  AtSea otter{any_mode()};
  const HelmRank before = otter.helm();
  otter.host().disk.free_bytes = 50 << 20;
  otter.run(5s);
  CHECK(otter.acting() == "Full Disk");
  CHECK(otter.health("Failsafes") == Health::fault);
  CHECK(otter.helm() == before);
  otter.set("Full Disk - Action", "hold", "Failsafes");
  otter.run(2s);
  otter.let_go();
  otter.check_keeps_station();
}

TEST_CASE("a critical task that hangs stops the thrust, whoever steers") {
  AtSea otter{any_mode()};
  otter.clock().hang("Echo Sounder", 60s);
  otter.run(6s);
  CHECK(otter.acting().empty());
  otter.clock().hang("Collision", 10s);
  otter.run(5s);
  CHECK(otter.last<imc::HelmState>().reason == "Task Down: Collision does not answer");
  CHECK(otter.helm() == HelmRank::failsafe_stop);
  CHECK_FALSE(otter.propellers_turn());
  CHECK_THAT(otter.ask({.plan_id = "p", .flags = imc::PlanControl::Flags::ignore_errors, .arg = go(9, 0)}).info,
             Contains("failsafe Task Down"));
  otter.run(10s);
  CHECK(otter.acting().empty());
  CHECK(otter.propellers_turn() == (otter.mode == Mode::by_hand));
}

TEST_CASE("a lost link lets a plan go on, and otherwise holds the boat") {
  AtSea otter{any_mode(), short_timeout};
  otter.is_linked = false;
  otter.run(14s);
  CHECK(otter.acting() == "Lost Link");
  if (otter.mode != Mode::plan) return otter.check_keeps_station();
  CHECK(otter.helm() == HelmRank::plan);
  CHECK(otter.propellers_turn());
}

TEST_CASE("the lost link's action is set for each mission") {
  const auto [missions, goes_home] = GENERATE(table<std::string, bool>(
      {{"te*:return", true}, {"Goto:return, test:warn", true}, {"Goto:warn", false}, {"other:warn", true}}));
  AtSea otter{Mode::plan,
              {short_timeout[0],
               {"[Supervisors.ASV.LostComms] Require Idle", "false"},
               {"[Supervisors.Failsafes] Lost Link - Action", "return"},
               {"[Supervisors.Failsafes] Lost Link - By Mission", missions}}};
  otter.is_linked = false;
  otter.run(200s);
  CHECK((otter.true_range_m(0, 0) < 13) == goes_home);
  CHECK((otter.plan().plan_id == "test") != goes_home);
}

TEST_CASE("a hand that is gone does not keep a failsafe from the helm") {
  AtSea otter{Mode::by_hand, {short_timeout[0], {"[Supervisors.Failsafes] Lost Link - Action", "warn"}}};
  otter.is_linked = false;
  otter.boat().set_charge(0.1);
  otter.run(150s);
  CHECK(otter.true_range_m(0, 0) < 13);
}

TEST_CASE("the mesh healer gets its time before the lost link acts") {
  AtSea otter{Mode::idle, {short_timeout[0], {"[Supervisors.ASV.LostComms] Mesh Healer Time", "40"}}};
  const auto heal = [&](int seconds) {
    for (; seconds > 0; --seconds) {
      otter.publish(imc::MeshHealing{imc::MeshHealing::Phase::moving});
      otter.run(1s);
    }
  };
  otter.is_linked = false;
  heal(45);
  CHECK(otter.helm() == HelmRank::nobody);
  heal(10);
  CHECK(otter.helm() == HelmRank::failsafe_return);
}

TEST_CASE("the most severe failsafe wins, and the next takes over when it clears") {
  using Action = imc::FailsafeAlarm::Action;
  AtSea otter{Mode::plan};
  const auto after = [&](const imc::FailsafeAlarm& alarm) {
    otter.publish(alarm);
    otter.run(4s);
    return otter.doing();
  };
  CHECK(after({"A", Action::hold, "a"}) == "keeping station");
  CHECK(after({"B", Action::return_, "b"}) == "returning home");
  CHECK(after({"C", Action::stop, "c"}) == "the thrust is stopped");
  CHECK_FALSE(otter.propellers_turn());
  CHECK(after({"C"}) == "returning home");
  CHECK(after({"B"}) == "keeping station");

  otter.receive(imc::Abort{});
  otter.receive(imc::FailsafeAlarm{"From afar", Action::return_, "x"});
  CHECK(after({"B", Action::return_, "b"}).empty());
  CHECK_FALSE(otter.propellers_turn());
  CHECK_THAT(otter.log_book(), !Contains("From afar"));
}

TEST_CASE("only a plan that ignores errors gets past a failsafe, and only while it runs") {
  AtSea otter{Mode::idle};
  otter.boat().set_charge(0.14);
  otter.run(8s);
  CHECK_THAT(otter.ask({.plan_id = "on", .arg = go(150, 0)}).info, Contains("failsafe Low Energy"));
  otter.start({go(150, 0)}, imc::PlanControl::Flags::ignore_errors);
  CHECK(otter.finish(40s) == Outcome::none);
  CHECK(otter.plan().plan_id == "test");
  CHECK_THAT(otter.log_book(), Contains("Low Energy is overridden by 0x4001"));
  otter.run(250s);
  CHECK(otter.true_range_m(0, 0) < 13);
}

TEST_CASE("home is where it is set, and outlasts a power cut or a restart at sea") {
  AtSea otter{Mode::idle, {{"[Supervisors.Vehicle] Arm After Restart", "true"}}};
  const bool is_set = GENERATE(false, true);
  if (is_set) otter.receive(placed(imc::HomePosition{imc::HomePosition::Op::set}, 40, -60));
  otter.run(2s);
  const bool was_cut = GENERATE(false, true);
  was_cut ? otter.cut_power() : otter.restart();
  otter.boat().set_charge(0.1);
  otter.run(200s);
  CHECK((is_set ? otter.true_range_m(40, -60) : otter.true_range_m(0, 0)) < 13);
}

TEST_CASE("the energy for the way home is counted round the land") {
  // Otter Island lies between.
  const Position middle = Position::from_degrees(65, 5);
  Otter otter{{{"[General] Chart", "fjord"},
               {"[Simulators.GPS] Initial Position", format_position(displaced(middle, {-250, 750}))},
               {"[Supervisors.Failsafes] Home", format_position(displaced(middle, {-250, 1350}))}}};
  otter.start({imc::Teleoperation{}});
  otter.sail(12s);
  CHECK(otter.last<imc::FailsafeState>().way_home > 800);
}

namespace {

using Op = imc::ChecklistControl::Op;

class OnQuay : public Otter {
public:
  OnQuay()
      : Otter{{{"[Supervisors.Preflight] Enabled", "Always"},
               {"[Supervisors.Preflight] Manual Items", "waves"},
               {"[General] Chart", "fjord"},
               {"[Simulators.GPS] Initial Position", "65, 5"}}} {
    sail(30s);
  }

  imc::Checklist tell(const imc::ChecklistControl& control) {
    receive(control);
    sail(control.op == Op::test_thrusters ? 8s : 1s);
    const std::string error = last<imc::Checklist>().error;
    receive(imc::ChecklistControl{});
    imc::Checklist list = last<imc::Checklist>();
    list.error = error;
    return list;
  }

  // The items that have not passed.
  std::string open(const imc::ChecklistControl& control = {}) {
    Names names;
    for (const imc::Any& item : tell(control).items) {
      if (imc::value_name(item, "state") != "passed") names.push_back(item.as<imc::ChecklistItem>()->name);
    }
    UNSCOPED_INFO(log_book());
    return join(names);
  }

  std::string try_plan(std::uint16_t flags = 0) {
    const Position goal = displaced(Position::from_degrees(65, 5), {100, 0});
    return ask({.plan_id = "p",
                .flags = flags,
                .arg = imc::Goto{.lat = goal.lat_rad, .lon = goal.lon_rad, .speed = 1.5}})
        .info;
  }
};

}  // namespace

TEST_CASE("no plan starts until the checklist is passed") {
  OnQuay otter;
  CHECK(otter.open() == "thrusters, waves");
  CHECK(otter.try_plan(imc::PlanControl::Flags::ignore_errors) == "the checklist is not passed: thrusters, waves");
  CHECK_FALSE(otter.propellers_turn());
  CHECK_THAT(otter.tell({Op::confirm, "thrusters"}).error, Contains("only be overridden"));
  CHECK(otter.open({Op::confirm, "Waves"}) == "thrusters");

  otter.change([](Conditions& sea) { sea.motor_works[1] = false; });
  CHECK(otter.open({Op::test_thrusters}) == "thrusters");
  otter.change([](Conditions& sea) { sea.motor_works[1] = true; });
  CHECK(otter.open({Op::test_thrusters}).empty());
  CHECK(otter.last<imc::HelmState>().rank == HelmRank::disarmed);
  CHECK_THAT(otter.log_book(), !Contains("home is"));
  CHECK(otter.try_plan() == "started");
  otter.sail(3s);
  CHECK_THAT(otter.tell({Op::test_thrusters}).error + otter.log_book(), !Contains("broken off"));
  CHECK(otter.plan().plan_id == "p");

  otter.boat().set_charge(0.4);
  otter.sail(3s);
  CHECK(otter.try_plan() == "started");
  otter.receive(imc::Abort{});
  otter.sail(3s);
  CHECK(otter.try_plan() == "the checklist is not passed: battery");
}

TEST_CASE("each of the boat's own checks can fail") {
  OnQuay otter;
  otter.host().disk.free_bytes = 500 << 20;
  otter.deck().set_fault("hydrophone", world::Fault::unplugged);
  otter.set("Home", "65.1, 5", "Failsafes");
  otter.set("Clock Error", "0", "Preflight");
  otter.advance(15s);
  otter.receive(imc::ChecklistControl{});
  CHECK(imc::value_name(otter.last<imc::Checklist>().items.at(4), "state") == "failed");
  CHECK(otter.open() == "devices, clock, disk, home, thrusters, waves");
  otter.change([](Conditions& sea) { sea.has_gnss = false; });
  otter.sail(10s);
  CHECK_THAT(otter.open(), Contains("chart"));
}

TEST_CASE("an override of the checklist goes on the record") {
  OnQuay otter;
  CHECK_THAT(otter.tell({Op::override}).error, Contains("needs a note"));
  otter.publish(imc::ChecklistControl{Op::override, "", "no operator"}, {.to = TaskBench::vessel_id});
  CHECK(otter.tell({}).ready == imc::Boolean::false_);
  CHECK(otter.tell({Op::override, "", "tested by hand"}).ready == imc::Boolean::true_);
  CHECK_THAT(otter.log_book(), Contains("0x4001 overrides the checklist, saying 'tested by hand': thrusters"));
  CHECK(otter.try_plan() == "started");
}

TEST_CASE("the checklist blocks neither teleoperation nor a failsafe, and Abort ends its thruster test") {
  OnQuay otter;
  otter.receive(imc::ChecklistControl{Op::test_thrusters});
  otter.sail(1s);
  CHECK(otter.propellers_turn());
  otter.receive(imc::Abort{});
  otter.sail(2s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK(otter.open() == "thrusters, waves");

  otter.start({imc::Teleoperation{}});
  otter.advance(130s);
  CHECK(otter.plan().plan_id == "lost_comms");
  CHECK(otter.plan().state == imc::PlanControlState::State::executing);
}
