#include "imc/msg/abort.hpp"
#include "imc/msg/failsafe_alarm.hpp"
#include "imc/msg/home_position.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/operational_limits.hpp"
#include "imc/msg/task_control.hpp"
#include "storage/file.hpp"
#include "support/at_sea.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using imc::HelmRank;
using world::Conditions;

namespace {

const Otter::Keys short_timeout{{"[Supervisors.ASV.LostComms] Lost Comms Timeout", "10"}};

}  // namespace

TEST_CASE("a boat that is low on energy or voltage goes home, and stays there") {
  const bool is_voltage = GENERATE(false, true);
  AtSea otter{any_mode()};
  otter.boat().set_charge(0.25);
  otter.run(15s);
  CHECK(otter.acting().empty());
  is_voltage ? otter.change([](Conditions& sea) { sea.battery_sag_v = 4; }) : otter.boat().set_charge(0.16);
  otter.run(13s);
  CHECK(otter.acting() == (is_voltage ? "Low Voltage" : "Low Energy"));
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
  otter.run(10s);
  CHECK(otter.acting().empty());
  CHECK(otter.sails_its_plan() == (otter.mode == Mode::plan));
  CHECK(otter.propellers_turn() == (otter.mode == Mode::plan));
}

TEST_CASE("a boat that is stuck, or has a dead or fouled motor, tries its drive until that works") {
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
  CHECK(otter.helm() == HelmRank::failsafe_return);

  otter.change([](Conditions& sea) { sea = {}; });
  otter.run(30s);
  CHECK_THAT(otter.log_book(), Contains("failsafe " + row + " has cleared"));
  CHECK(otter.sails_its_plan() == (otter.mode == Mode::plan));
}

TEST_CASE("a fouled propeller does not keep the boat from getting home") {
  AtSea otter{Mode::plan};
  otter.change([](Conditions& sea) { sea.is_fouled[0] = true; });
  otter.boat().set_charge(0.14);
  otter.run(300s);
  CHECK(otter.true_range_m(0, 0) < 13);
}

TEST_CASE("slow headway against a current is not being stuck") {
  AtSea otter{Mode::plan};
  otter.change([](Conditions& sea) { sea.current_mps = {1.3, 0}; });
  otter.run(30s);
  otter.boat().set_charge(0.14);
  otter.run(400s);
  CHECK(otter.true_range_m(0, 0) < 13);
  CHECK_THAT(otter.log_book(), !Contains("Stuck"));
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
  CHECK_THAT(otter.log_book(), Contains("failsafe Leaving Area (hold)"));
  CHECK_THAT(otter.log_book(), !Contains("resuming"));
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

TEST_CASE("a critical task that hangs makes the boat hold, and the plan goes on afterwards") {
  AtSea otter{any_mode()};
  otter.clock().hang("Echo Sounder", 60s);
  otter.run(6s);
  CHECK(otter.acting().empty());
  otter.clock().hang(GENERATE("Collision", "Autopilot", "Plan Engine"), 4s);
  otter.run(3500ms);
  CHECK(otter.acting() == "Task Down");
  CHECK(otter.helm() == (otter.mode == Mode::by_hand ? HelmRank::operator_ : HelmRank::failsafe_return));
  otter.run(10s);
  CHECK(otter.acting().empty());
  CHECK(otter.sails_its_plan() == (otter.mode == Mode::plan));
}

TEST_CASE("a row that stops the thrust does so whoever steers, and lets no plan start") {
  AtSea otter{any_mode(), {{"[Supervisors.Failsafes] Task Down - Action", "stop"}}};
  otter.clock().hang("Collision", 10s);
  otter.run(5s);
  CHECK(otter.last<imc::HelmState>().reason == "Task Down: Collision does not answer");
  CHECK(otter.helm() == HelmRank::failsafe_stop);
  CHECK_FALSE(otter.propellers_turn());
  CHECK_THAT(otter.ask({.plan_id = "p", .flags = imc::PlanControl::Flags::ignore_errors, .arg = go(9, 0)}).info,
             Contains("failsafe Task Down"));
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

TEST_CASE("no alarm is dropped, however many there are") {
  using Action = imc::FailsafeAlarm::Action;
  AtSea otter{Mode::plan};
  const int count = GENERATE(16, 300);
  for (int number = 0; number < count; ++number)
    otter.publish(imc::FailsafeAlarm{fmt::format("Warning {}", number), Action::warn, "a"});
  otter.publish(imc::FailsafeAlarm{"Leak", Action::return_, "water"});
  if (GENERATE(false, true)) otter.receive(imc::TaskControl{imc::TaskControl::Op::restart, "Failsafes"});
  otter.run(4s);
  CHECK(otter.acting() == "Leak");
  CHECK(otter.doing() == "returning home");
  CHECK_THAT(otter.log_book(), Contains(fmt::format("failsafe Warning {} (warn)", count - 1)));
}

TEST_CASE("STOP lets a boat that a row holds drift for half a minute") {
  AtSea otter{Mode::plan};
  otter.boat().set_charge(0.14);
  otter.run(8s);
  CHECK(otter.plan().plan_id == "failsafe_return");
  CHECK(otter.ask({.op = imc::PlanControl::Op::stop}).info == "stopped");
  otter.run(25s);
  CHECK_FALSE(otter.propellers_turn());
  otter.run(10s);
  CHECK(otter.doing() == "returning home");
}

TEST_CASE("with its limits lost the boat holds and refuses plans, through restarts, until it is given some") {
  AtSea otter{Mode::plan};
  const auto file = otter.vessel().info().db_folder / "OperationalLimits.lsf";
  storage::replace_file(file, Bytes(9));
  for (int restart = 0; restart < 2; ++restart) {
    otter.cut_power();
    otter.run(20s);
    CHECK(otter.acting() == "Lost Limits");
    CHECK(otter.doing() == "keeping station");
  }
  CHECK(std::filesystem::file_size(file.string() + ".damaged-1") == 9);
  CHECK_THAT(otter.ask({.plan_id = "p", .flags = imc::PlanControl::Flags::ignore_errors, .arg = go(9, 0)}).info,
             Contains("limits are lost"));
  otter.receive(imc::OperationalLimits{});
  otter.run(10s);
  CHECK(otter.sails_its_plan());
}

TEST_CASE("only a plan that ignores errors gets past a failsafe, and only while it runs") {
  AtSea otter{Mode::idle};
  otter.boat().set_charge(0.14);
  otter.run(8s);
  CHECK_THAT(otter.ask({.plan_id = "on", .arg = go(150, 0)}).info, Contains("failsafe Low Energy"));
  otter.start({go(150, 0)}, imc::PlanControl::Flags::ignore_errors);
  CHECK(otter.finish(40s) == Otter::Outcome::none);
  CHECK(otter.plan().plan_id == "test");
  CHECK_THAT(otter.log_book(), Contains("Low Energy is overridden by 0x4001"));
  otter.run(250s);
  CHECK(otter.true_range_m(0, 0) < 13);
}

TEST_CASE("home is where it is set, and outlasts a power cut or a restart at sea") {
  AtSea otter{Mode::idle};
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

TEST_CASE("with no chart, or a planner that hangs, the boat goes home the way it came, less its loops") {
  const bool has_chart = GENERATE(false, true);
  Otter otter{{{"[General] Chart", has_chart ? "fjord" : ""}, {"[Simulators.GPS] Initial Position", "65, 5"}}};
  const Position launch = Position::from_degrees(65, 5);
  const auto to = [&](double north_m, double east_m) {
    const Position place = displaced(launch, {north_m, east_m});
    return imc::Goto{.lat = place.lat_rad, .lon = place.lon_rad, .speed = 2};
  };
  otter.clock().hang("Path Planner", 1h);
  otter.start({to(100, 0), to(100, 100), to(140, 60), to(60, 60)});
  REQUIRE(otter.finish(300s) == Otter::Outcome::success);
  otter.sail(10s);
  CHECK(otter.last<imc::FailsafeState>().way_home == Approx(195).margin(10));
  if (GENERATE(false, true)) {
    otter.cut_power();
    otter.advance(2s);
    otter.clock().hang("Path Planner", 1h);
  }
  otter.boat().set_charge(0.14);
  double nearest_corner_m = HUGE_VAL;
  double farthest_east_m = 0;
  const auto from_launch_m = [&] { return offset_between(launch, otter.boat().truth().position()); };
  otter.sail(220s, [&] {
    nearest_corner_m = std::min(nearest_corner_m, (from_launch_m() - NorthEast{100, 0}).length());
    farthest_east_m = std::max(farthest_east_m, from_launch_m().east);
  });
  CHECK(nearest_corner_m < 10);
  CHECK(farthest_east_m < 70);
  CHECK(from_launch_m().length() < 10);
}

TEST_CASE("boats that share a home each stop on a circle of their own") {
  const int number = GENERATE(1, 2, 3);
  Otter otter{{{"[Supervisors.Failsafes] Home", format_position(home)},
               {"[Simulators.GPS] Initial Position", format_position(at(150, 0))}},
              search_path().configuration(fmt::format("ntnu-otter-0{}", number))};
  otter.start({go(200, 0)});
  otter.boat().set_charge(0.14);
  otter.sail(220s);
  CHECK(otter.last<imc::FailsafeState>().doing == "keeping station at home");
  CHECK(otter.true_range_m(0, 0) == Approx(30 * (number - 1)).margin(5));
}

TEST_CASE("a boat whose home is on land sails round what is between, to the nearest safe place") {
  // On the far side of Otter Island.
  const Position middle = Position::from_degrees(65, 5);
  const Position ashore = displaced(middle, {-250, 1150});
  Otter otter{{{"[General] Chart", "fjord"},
               {"[Simulators.GPS] Initial Position", format_position(displaced(middle, {-250, 750}))},
               {"[Supervisors.Failsafes] Home", format_position(ashore)},
               {"[Supervisors.Failsafes] Return Speed", "2.4"}}};
  otter.start({imc::Teleoperation{}});
  otter.publish(imc::FailsafeAlarm{"Leak", imc::FailsafeAlarm::Action::return_, "water"});
  otter.receive(imc::RemoteActions{"Exit=1"});
  otter.sail(550s);
  CHECK(otter.last<imc::FailsafeState>().doing == "keeping station at home");
  CHECK(offset_between(ashore, otter.boat().truth().position()).east > 0);
  CHECK_THAT(otter.log_book(), !Contains("helm: unsafe water"));
}
