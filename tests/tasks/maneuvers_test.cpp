#include "imc/msg/desired_heading.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/follow_ref_state.hpp"
#include "imc/msg/follow_reference.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/maneuver_control_state.hpp"
#include "imc/msg/path_point.hpp"
#include "imc/msg/reference.hpp"
#include "imc/msg/register_maneuver.hpp"
#include "imc/msg/remote_actions.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/rows_coverage.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/stop_maneuver.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/teleoperation_done.hpp"
#include "support/otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using Outcome = Otter::Outcome;

TEST_CASE("each maneuver task registers, starts and stops, and only for its own vessel") {
  using State = imc::ManeuverControlState::State;
  const auto [task, maneuver] = GENERATE(table<std::string, imc::Any>({
      {"Maneuver.Multiplexer", imc::IdleManeuver{}},
      {"Maneuver.RowsCoverage", placed(imc::RowsCoverage{.speed = 1, .width = 50, .length = 50, .range = 10}, 0, 0)},
      {"Maneuver.FollowReference.AUV", imc::FollowReference{}},
      {"Maneuver.Teleoperation", imc::Teleoperation{}},
  }));
  TaskBench bench{task};
  CHECK(std::ranges::count(bench.all<imc::RegisterManeuver>(), maneuver.id(), &imc::RegisterManeuver::mid) == 1);
  bench.publish(state_at(0, 0));
  bench.receive(maneuver);
  CHECK(bench.count<imc::ManeuverControlState>() == 0);
  bench.publish(maneuver);
  CHECK(bench.last<imc::ManeuverControlState>().state == State::executing);
  bench.publish(imc::StopManeuver{});
  CHECK(bench.last<imc::ManeuverControlState>().state == State::stopped);
}

TEST_CASE("a maneuver fails without a position or a path controller") {
  TaskBench bench{"Maneuver.Multiplexer"};
  bench.publish(go(100, 0));
  CHECK(bench.last<imc::ManeuverControlState>().info == "the position is not known");
  for (int second = 0; second < 6; ++second) {
    bench.publish(state_at(0, 0));
    if (second == 0) bench.publish(go(100, 0));
    bench.advance(1s);
  }
  CHECK(bench.last<imc::ManeuverControlState>().info == "no path controller follows the path");
}

TEST_CASE("every controller sails a path in a current") {
  const auto keys = GENERATE(values<TaskBench::Keys>({
      {},
      {{"[Control.Path.ILOS] Course Control", "false"}, {"[Control.Path.ILOS] ILOS Integrator Gain", "0.5"}},
      {{"[Control.Path.ILOS] Enabled", "Never"},
       {"[Control.Path.VectorField] Enabled", "Always"},
       {"[Control.Path.VectorField] Entity Label", "Path Control"},
       {"[Control.Path.VectorField] Extended Control -- Enabled", "true"}},
      {{"[Control.Path.ILOS] Enabled", "Never"},
       {"[Control.Path.PurePursuit] Enabled", "Always"},
       {"[Control.Path.PurePursuit] Entity Label", "Path Control"}},
      {{"[Control.ASV.HeadingAndSpeed] Enabled", "Never"},
       {"[Control.ASV.HeadingAndSpeedForce] Enabled", "Always"},
       {"[Control.ASV.HeadingAndSpeedForce] Entity Label", "Autopilot"}},
  }));
  Otter otter{keys};
  otter.change([](world::Conditions& sea) { sea.current_mps = {0, 0.3}; });
  otter.start(
      {placed(imc::FollowPath{.speed = 1.2F, .points = {imc::PathPoint{80, 0}, imc::PathPoint{80, -60}}}, 0, 0)});
  double worst_m = 0;
  CHECK(otter.finish(200s, [&] {
    const NorthEast at_m = otter.true_position_m();
    worst_m = std::max(worst_m, std::min(std::abs(at_m.east), std::abs(at_m.north - 80)));
  }) == Outcome::success);
  CHECK(worst_m < 5);
  CHECK(otter.true_range_m(80, -60) < 7);
}

TEST_CASE("waypoints underfoot, repeated or straight behind are no trouble") {
  Otter otter;
  otter.start({go(0, 0), go(0, 0), go(30, 0), go(30, 0), go(31, 1), go(-20, 0, 50)});
  CHECK(otter.finish(120s) == Outcome::success);
  CHECK(otter.true_range_m(-20, 0) < 7);
}

TEST_CASE("a Goto ends at its time-out") {
  Otter otter;
  otter.start({placed(imc::Goto{.timeout = 10, .speed = 1}, 500, 0)});
  CHECK(otter.finish(12s) == Outcome::failure);
  CHECK_THAT(otter.log_book(), Contains("time-out of 10 s"));
}

TEST_CASE("rows cover their rectangle") {
  constexpr std::uint8_t flags = imc::Rows::Flags::square_curve | imc::Rows::Flags::curve_right;
  Otter otter;
  otter.start({GENERATE_COPY(
      as<imc::Any>{},
      placed(imc::Rows{.speed = 1.5, .width = 40, .length = 60, .hstep = 20, .alternation = 100, .flags = flags}, 0, 0),
      placed(
          imc::RowsCoverage{
              .speed = 1.5, .width = 40, .length = 60, .angaperture = 0, .range = 10, .overlap = 0, .flags = flags},
          0, 0))});
  std::set<long> rows;
  CHECK(otter.finish(220s, [&] {
    if (std::abs(otter.true_position_m().north - 30) < 2)
      rows.insert(std::lround(otter.true_position_m().east / 5) * 5);
  }) == Outcome::success);
  CHECK(rows == std::set<long>{0, 20, 40});
}

TEST_CASE("a loiter keeps its radius and direction for its time") {
  const bool clockwise = GENERATE(true, false);
  const auto [centre_m, asked_m, radius_m] = GENERATE(table<double, float, double>({{60, 20, 20}, {0, 1, 10}}));
  Otter otter;
  otter.change([](world::Conditions& sea) { sea.current_mps = {0.2, 0}; });
  otter.start(
      {placed(imc::Loiter{.duration = 120,
                          .speed = 1,
                          .radius = asked_m,
                          .direction = clockwise ? imc::Loiter::Direction::clockw : imc::Loiter::Direction::cclockw},
              centre_m, 0)});
  otter.sail(70s);
  double worst_m = 0;
  otter.sail(50s, [&, centre_m = centre_m, radius_m = radius_m] {
    worst_m = std::max(worst_m, std::abs(otter.true_range_m(centre_m, 0) - radius_m));
  });
  CHECK(worst_m < 2.5);
  const NorthEast outward_m = otter.true_position_m() - NorthEast{centre_m, 0};
  CHECK((otter.boat().truth().velocity_mps().rotated(-outward_m.bearing_rad()).east > 0) == clockwise);
  CHECK(otter.finish(60s) == Outcome::success);
}

TEST_CASE("a racetrack passes beside its centre, and an eight through it") {
  const bool is_eight = GENERATE(true, false);
  Otter otter;
  otter.start({placed(imc::Loiter{.speed = 1.5,
                                  .type = is_eight ? imc::Loiter::Type::eight : imc::Loiter::Type::racetrack,
                                  .radius = 15,
                                  .length = 60},
                      0, 0)});
  otter.sail(40s);
  double nearest_m = HUGE_VAL;
  double southmost_m = 0;
  otter.sail(200s, [&] {
    nearest_m = std::min(nearest_m, otter.true_range_m(0, 0));
    southmost_m = std::min(southmost_m, otter.true_position_m().north);
  });
  CHECK(nearest_m == Approx(is_eight ? 0 : 15).margin(3));
  CHECK(southmost_m == Approx(-45).margin(4));
  CHECK(otter.plan().plan_eta == -1);
}

TEST_CASE("station keeping drifts inside its circle, and sails back") {
  Otter otter;
  otter.change([](world::Conditions& sea) { sea.current_mps = {0, 0.3}; });
  otter.start({placed(imc::StationKeeping{.radius = 15, .duration = 300, .speed = 1.2F}, 0, 0)});
  double farthest_m = 0;
  int seconds = 0;
  int driven_seconds = 0;
  CHECK(otter.finish(320s, [&] {
    farthest_m = std::max(farthest_m, otter.true_range_m(0, 0));
    ++seconds;
    driven_seconds += otter.propellers_turn() ? 1 : 0;
  }) == Outcome::success);
  CHECK(seconds == Approx(300).margin(2));
  CHECK(farthest_m == Approx(17).margin(3));
  CHECK(driven_seconds < 130);
}

TEST_CASE("FollowReference follows its source, at any rate of references") {
  using Flags = imc::Reference::Flags;
  using State = imc::FollowRefState::State;
  Otter otter;
  otter.start({imc::FollowReference{TaskBench::console_id, imc::no_entity, 30}});
  otter.receive(placed(imc::Reference{Flags::location}, -500, 0), 0x4999);
  otter.sail(2s);
  CHECK(otter.last<imc::FollowRefState>().state == State::wait);

  otter.clear();
  for (int i = 0; i < 4000; ++i) {
    otter.receive(
        placed(imc::Reference{Flags::location | Flags::speed, imc::DesiredSpeed{1.5}}, 40 + i * 0.004, i % 2));
    otter.advance(5ms);
  }
  CHECK(otter.count<imc::DesiredHeading>() > 190);
  CHECK(otter.true_position_m().north > 23);
  otter.sail(25s);
  CHECK(otter.last<imc::FollowRefState>().state == State::hover);
  CHECK(otter.true_range_m(56, 0) < 10);

  SECTION("and circles it") {
    otter.receive(placed(imc::Reference{.flags = Flags::location | Flags::radius, .radius = 12}, 56, 0));
    otter.sail(28s);
    CHECK(otter.last<imc::FollowRefState>().state == State::loiter);
    CHECK(otter.true_range_m(56, 0) == Approx(12).margin(2));
  }
  SECTION("until it is done") {
    otter.receive(imc::Reference{Flags::mandone});
    CHECK(otter.finish(2s) == Outcome::success);
  }
  SECTION("until it falls silent") {
    CHECK(otter.finish(8s) == Outcome::failure);
    CHECK(otter.last<imc::FollowRefState>().state == State::timeout);
  }
}

TEST_CASE("an operator can steer a boat that has lost its fix") {
  Otter otter;
  otter.change([](world::Conditions& sea) { sea.has_gnss = false; });
  otter.sail(8s);
  otter.start({imc::Teleoperation{}}, imc::PlanControl::Flags::calibrate);
  const auto steer = [&] { otter.receive(imc::RemoteActions{"Port Motor=60;Starboard Motor=60"}); };
  otter.sail(6s, steer);
  CHECK(otter.true_position_m().north > 4);
  otter.receive(imc::TeleoperationDone{});
  CHECK(otter.finish(1s) == Outcome::success);
  otter.sail(2s, steer);
  CHECK_FALSE(otter.propellers_turn());
}

TEST_CASE("a maneuver that hangs ends the plan and the thrust after five seconds") {
  Otter otter;
  otter.start({go(300, 0)});
  otter.sail(10s);
  otter.clock().hang("Maneuvers", 60s);
  otter.sail(3s);
  CHECK(otter.propellers_turn());
  otter.sail(4s);
  CHECK_FALSE(otter.propellers_turn());
  CHECK(otter.plan().last_outcome == Outcome::failure);
  CHECK_THAT(otter.log_book(), Contains("the Goto has fallen silent"));
}
