#include "imc/msg/compass_calibration.hpp"
#include "imc/msg/follow_trajectory.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/maneuver_control_state.hpp"
#include "imc/msg/scheduled_goto.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/station_keeping_extended.hpp"
#include "imc/msg/trajectory_point.hpp"
#include "imc/msg/yo_yo.hpp"
#include "support/charted_otter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

using Delayed = imc::ScheduledGoto::Delayed;

double true_time_s(Otter& otter) { return otter.boat().truth().unix_time_s; }

imc::ScheduledGoto due_in(Otter& otter, double seconds, double north_m, double east_m, Delayed delayed = {}) {
  return placed(imc::ScheduledGoto{.arrival_time = true_time_s(otter) + seconds, .delayed = delayed}, north_m, east_m);
}

// Each point is north, east and time.
imc::FollowTrajectory trajectory_of(const std::vector<std::array<float, 3>>& points) {
  imc::FollowTrajectory trajectory = placed(imc::FollowTrajectory{.speed = 1.5}, 0, 0);
  for (const auto& [north_m, east_m, time_s] : points)
    trajectory.points.emplace_back(imc::TrajectoryPoint{north_m, east_m, 0, time_s});
  return trajectory;
}

void set_current(Otter& otter, NorthEast current_mps) {
  otter.change([=](world::Conditions& sea) { sea.current_mps = current_mps; });
}

double estimated(const std::string& tuples) { return to_number(parse_tuples(tuples)["Total"]).value_or(-1); }

void lose_fix_for_a_while(Otter& otter) {
  otter.change([](world::Conditions& sea) { sea.has_gnss = false; });
  otter.sail(10s);
  otter.change([](world::Conditions& sea) { sea.has_gnss = true; });
  otter.sail(12s);
  INFO(otter.log_book());
  REQUIRE_THAT(otter.log_book(), Contains("resuming the plan"));
  REQUIRE(otter.plan().plan_id == "test");
}

}  // namespace

TEST_CASE("a ScheduledGoto arrives on time in any current, and waits without drifting away") {
  const auto [north_mps, east_mps, due_s] =
      GENERATE(table<double, double, double>({{-0.4, 0, 90}, {0.4, 0, 120}, {0, 0.4, 100}, {0, 0.3, 300}}));
  Otter otter;
  set_current(otter, {north_mps, east_mps});
  const imc::ScheduledGoto go = due_in(otter, due_s, 100, 0, Delayed::fail);
  otter.start({go});
  CHECK(estimated(otter.last<imc::PlanStatistics>().durations) == Approx(due_s).margin(1));
  std::optional<double> near_at_s;
  double farthest_east_m = 0;
  CHECK(otter.finish(320s, [&] {
    if (!near_at_s && otter.true_range_m(100, 0) < 5) near_at_s = true_time_s(otter);
    farthest_east_m = std::max(farthest_east_m, std::abs(otter.true_position_m().east));
  }) == Otter::Outcome::success);
  CHECK(true_time_s(otter) - go.arrival_time == Approx(0).margin(2));
  CHECK(near_at_s.value_or(0) - go.arrival_time == Approx(0).margin(6));
  CHECK(otter.true_range_m(100, 0) < 5);
  CHECK(farthest_east_m < 11);
}

TEST_CASE("a ScheduledGoto that cannot be on time says so, and then does as it was told") {
  const Delayed delayed = GENERATE(Delayed::resume, Delayed::skip, Delayed::fail);
  Otter otter;
  otter.start({due_in(otter, 20, 100, 0, delayed)});
  CHECK(otter.finish(80s) == (delayed == Delayed::fail ? Otter::Outcome::failure : Otter::Outcome::success));
  CHECK_THAT(otter.log_book(), Contains("cannot be on time at 1.6 m/s"));
  CHECK(otter.true_position_m().north == Approx(delayed == Delayed::resume ? 96 : 33).margin(6));
}

TEST_CASE("a ScheduledGoto takes its time from GNSS, whatever the computer's clock says") {
  Otter otter{{{"[Supervisors.ClockPPS] Enabled", "Never"}}};
  otter.clock().step_wall_clock(-1.7e9);
  otter.sail(3s);
  const imc::ScheduledGoto go = due_in(otter, 60, 60, 0);
  otter.start({go});
  otter.sail(20s);
  otter.clock().step_wall_clock(1.7e9 + 3600);
  CHECK(otter.finish(60s) == Otter::Outcome::success);
  CHECK(true_time_s(otter) - go.arrival_time == Approx(0).margin(2));

  TaskBench bench{"Maneuver.Multiplexer"};
  bench.publish(state_at(0, 0));
  bench.publish(go);
  CHECK_THAT(bench.last<imc::ManeuverControlState>().info, Contains("the time is not known"));
}

TEST_CASE("a ScheduledGoto is still on time after a detour and a failsafe") {
  ChartedOtter otter{{{"[Supervisors.Grounding] Unsafe Plans", "Reroute"}}};
  const imc::ScheduledGoto go = due_in(otter, 330, 240, 0, Delayed::fail);
  otter.start({go});
  otter.sail(40s);
  lose_fix_for_a_while(otter);
  CHECK(otter.finish(300s) == Otter::Outcome::success);
  CHECK(true_time_s(otter) - go.arrival_time == Approx(0).margin(2));
  CHECK(otter.true_range_m(240, 0) < 5);
  CHECK(otter.least_room_m() > 5);
}

TEST_CASE("a trajectory's points are passed at their times, in a current") {
  const std::vector<std::array<float, 3>> points{{20, 0, 0},     {80, 0, 40},    {110, 0, 100},
                                                 {110, 60, 150}, {110, 60, 210}, {110, 120, 260}};
  const NorthEast current_mps = GENERATE(NorthEast{0.2, 0.25}, NorthEast{-0.3, -0.2});
  Otter otter;
  set_current(otter, current_mps);
  otter.start({trajectory_of(points)});
  const imc::PlanStatistics statistics = otter.last<imc::PlanStatistics>();
  CHECK(estimated(statistics.durations) == Approx(273).margin(1));
  CHECK(estimated(statistics.fuel) > 0);
  std::vector<NorthEast> track_m;
  CHECK(otter.finish(300s, [&] { track_m.push_back(otter.true_position_m()); }) == Otter::Outcome::success);
  const auto zero = std::ranges::find_if(track_m, [](NorthEast at_m) { return at_m.north > 19.3; }) - track_m.begin();
  CHECK(static_cast<double>(std::ssize(track_m) - zero) == Approx(261).margin(3));
  for (const auto& point : points) {
    const auto second = std::min(zero + static_cast<std::ptrdiff_t>(point[2]), std::ssize(track_m) - 1);
    CAPTURE(point[2]);
    CHECK((track_m.at(second) - NorthEast{point[0], point[1]}).length() < (point[2] == 210 ? 12 : 6));
  }
}

TEST_CASE("a trajectory of many close points is kept to as well") {
  std::vector<std::array<float, 3>> points;
  for (float time_s = 0; points.size() <= 100; time_s += 1)
    points.push_back({30 * std::sin(time_s / 30), 30 - 30 * std::cos(time_s / 30), time_s});
  Otter otter;
  set_current(otter, {0.2, 0});
  otter.start({trajectory_of(points)});
  std::size_t second = 0;
  double worst_m = 0;
  CHECK(otter.finish(105s, [&] {
    const auto& point = points.at(std::min<std::size_t>(++second, 100));
    worst_m = std::max(worst_m, otter.true_range_m(point[0], point[1]));
  }) == Otter::Outcome::success);
  CHECK(worst_m < 5);
}

TEST_CASE("a trajectory keeps its legs' speeds round a detour and after a failsafe") {
  const imc::FollowTrajectory trajectory = trajectory_of({{0, 0, 0}, {30, 0, 30}, {240, 0, 170}, {280, 0, 250}});
  CHECK_THAT(ChartedOtter{}.refusal({trajectory}), Contains("(FollowTrajectory): leg 2 meets"));
  ChartedOtter otter{{{"[Supervisors.Grounding] Unsafe Plans", "Reroute"}}};
  otter.start({trajectory});
  otter.sail(60s);
  lose_fix_for_a_while(otter);
  int last_leg_s = 0;
  CHECK(otter.finish(300s, [&] { last_leg_s += otter.true_position_m().north > 250 ? 1 : 0; }) ==
        Otter::Outcome::success);
  CHECK(last_leg_s == Approx(60).margin(5));
  CHECK(otter.least_room_m() > 5);
}

TEST_CASE("StationKeepingExtended keeps station on the surface, and resumes with the time that is left") {
  Otter otter;
  set_current(otter, {0, 0.3});
  otter.start({placed(imc::StationKeepingExtended{.z = 5,
                                                  .radius = 15,
                                                  .duration = 200,
                                                  .speed = 1.2F,
                                                  .popup_period = 30,
                                                  .popup_duration = 10,
                                                  .flags = imc::StationKeepingExtended::Flags::keep_safe},
                      0, 0)});
  double farthest_m = 0;
  otter.sail(120s, [&] { farthest_m = std::max(farthest_m, otter.true_range_m(0, 0)); });
  CHECK(farthest_m == Approx(17).margin(3));
  lose_fix_for_a_while(otter);
  CHECK(otter.plan().plan_eta == Approx(75).margin(12));
  CHECK(otter.finish(90s) == Otter::Outcome::success);
}

TEST_CASE("a CompassCalibration sails its turns, unless its duration is over first") {
  using Direction = imc::CompassCalibration::Direction;
  const auto [direction, duration_s, turns] =
      GENERATE(table<Direction, std::uint16_t, double>({{Direction::vdep, 0, 2}, {Direction::cclockw, 94, -1}}));
  Otter otter{{{"[Maneuver.CompassCalibration] Number Of Turns", "2"}}};
  set_current(otter, {0.2, 0});
  otter.start({placed(imc::CompassCalibration{.duration = duration_s, .speed = 1, .radius = 15, .direction = direction},
                      -15, 0)});
  CHECK(estimated(otter.last<imc::PlanStatistics>().durations) == Approx(15 + 94.2 * std::abs(turns)).margin(1));
  double angle_rad = 0;
  double worst_m = 0;
  CHECK(otter.finish(220s, [&] {
    angle_rad += wrap_angle((otter.true_position_m() - NorthEast{-15, 0}).bearing_rad() - angle_rad);
    worst_m = std::max(worst_m, std::abs(otter.true_range_m(-15, 0) - 15));
  }) == Otter::Outcome::success);
  CHECK(angle_rad / (2 * pi) == Approx(turns).margin(0.1));
  CHECK(worst_m < 3);
}

TEST_CASE("circles smaller than the boat can sail still end on time") {
  Otter otter{{{"[Maneuver.Multiplexer] Loiter -- Minimum Radius", "1"},
               {"[Maneuver.Multiplexer] StationKeeping -- Minimum Radius", "2"}}};
  set_current(otter, {0, 0.3});
  otter.start({GENERATE(as<imc::Any>{}, placed(imc::StationKeeping{.radius = 1, .duration = 90, .speed = 1}, 20, 0),
                        placed(imc::Loiter{.duration = 90, .speed = 1, .radius = 1}, 20, 0))});
  otter.sail(30s);
  double farthest_m = 0;
  CHECK(otter.finish(85s, [&] { farthest_m = std::max(farthest_m, otter.true_range_m(20, 0)); }) ==
        Otter::Outcome::success);
  CHECK(farthest_m < 10);
}

TEST_CASE("a timed or circling maneuver that makes no sense, or is unsafe, is refused with the reason") {
  ChartedOtter otter{{{"[Maneuver.Multiplexer] Unsupported", "Loiter"}}};
  const std::vector<std::pair<imc::Any, std::string>> cases{
      {placed(imc::ScheduledGoto{.arrival_time = 300}, 10, 0), "its arrival time, 300, is not in seconds since 1970"},
      {due_in(otter, -60, 10, 0, Delayed::fail), "its arrival time, 2026-06-01 09:59:0"},
      {due_in(otter, 60, 10, 0, Delayed{7}), "what it does when late is unknown"},
      {due_in(otter, 300, 240, 0), "(ScheduledGoto) meets"},
      {trajectory_of({{0, 0, 0}}), "two points or more"},
      {trajectory_of({{0, 0, 0}, {20, 0, 20}, {40, 0, 20}}), "must rise from 0, but 20 s follows 20 s"},
      {trajectory_of({{0, 0, 0}, {0, 90, 30}}), "the leg that ends at 30 s needs 3.00 m/s, and the limit is 2 m/s"},
      {placed(imc::StationKeepingExtended{.radius = -1, .speed = 1}, 0, 0), "its radius is below zero"},
      {placed(imc::StationKeepingExtended{.radius = 65, .speed = 1}, 0, 0), "the area of step"},
      {placed(imc::CompassCalibration{.radius = 10}, 0, 0), "its speed is 0"},
      {placed(imc::CompassCalibration{.speed = 1, .radius = 65}, 0, 0), "the area of step"},
      {placed(imc::Loiter{.speed = 1}, 0, 0), "lists it as Unsupported"},
      {placed(imc::YoYo{.speed = 1}, 0, 0), "this boat cannot do YoYo"}};
  for (const auto& [maneuver, reason] : cases) CHECK_THAT(otter.refusal({maneuver}), Contains(reason));
  CHECK_FALSE(otter.propellers_turn());
}
