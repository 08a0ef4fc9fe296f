#include <catch2/catch.hpp>

#include "control/autopilot.hpp"
#include "control/gamepad.hpp"
#include "control/path_follower.hpp"
#include "support/places.hpp"

using namespace lutra;
using namespace lutra::control;

TEST_CASE("both gamepad layouts give the documented thrust") {
  Gamepad pad;
  const auto thrust = [&](const char* tuples) { return pad.read({}, tuples).thrust; };
  CHECK(thrust("Port Motor=-63.5;Starboard Motor=127.0;Throttle=10") == Thrust{-0.5, 1});
  CHECK(thrust("Throttle=63.5;Heading=31.75") == Thrust{0.75, 0.25});
  CHECK(thrust("") == Thrust{});
  thrust("Accelerate=1.0");
  CHECK(thrust("Accelerate=1") == Thrust{0.1, 0.1});
  CHECK(thrust("Heading=0") == Thrust{0.1, 0.1});
  CHECK(thrust("Stop=1;Port Motor=127") == Thrust{});
  CHECK(thrust("Port Motor=nan;Starboard Motor=9e99") == Thrust{0, 1});
  CHECK(pad.read({.mode = Gamepad::Mode::skewed}, "Throttle=63.5;Heading=31.75").thrust == Thrust{0.5, 0.25});
  const Thrust spin = pad.read({.mode = Gamepad::Mode::force}, "Heading=127").thrust;
  CHECK(force_n(spin.port) == Approx(135));
  CHECK(spin.starboard == -1);
}

TEST_CASE("a PID does not wind up while it is held back") {
  Pid pid;
  for (int i = 0; i < 1000; ++i) pid.step({1, 1, 0}, 5, 0.1, 0, -1, 1);
  CHECK(pid.step({1, 1, 0}, -0.5, 0.1, 0, -1, 1) == -0.5);
  for (int i = 0; i < 1000; ++i) pid.step({0, 1, 0, 0.3}, 1, 0.1, 0, -1, 1);
  CHECK(pid.terms().integral == 0.3);
}

TEST_CASE("the autopilot's limits do their jobs") {
  RpmAutopilot::Settings settings{.steering = {.yaw = {1, 0, 0}}};
  const auto step = [&](double heading_error_rad, Speed speed) {
    return RpmAutopilot{}.step(settings,
                               {.heading_error_rad = heading_error_rad, .wanted_speed = speed, .elapsed_s = 0.1});
  };
  const Speed full{100, imc::SpeedUnits::percentage};
  CHECK(step(0.9, full) == Thrust{0.9, -0.9});
  CHECK(step(0.45, full) == Thrust{1, 0.6});
  CHECK(step(0, {5000, imc::SpeedUnits::rpm}) == Thrust{1, 1});
  settings.steering.share_saturation = true;
  CHECK(step(0.25, full) == Thrust{1, 0.5});
  settings.max_rpm = 825;
  CHECK(step(0.125, {5000, imc::SpeedUnits::rpm}) == Thrust{0.75, 0.5});
  CHECK(step(0.9, {5000, imc::SpeedUnits::rpm}) == Thrust{0.9, -0.9});
  settings.steering.max_actuation = 0.25;
  CHECK(step(0, full) == Thrust{0.25, 0.25});
  CHECK(step(0.125, full) == Thrust{0.25, 0});
  settings.steering.max_actuation = 1;
  settings.rpm_per_mps = 500;
  CHECK(step(0, {1}).port == Approx(settings.max_rpm_per_s * 0.1 / 1100));
  settings.steering.ramp_per_s = 0.5;
  CHECK(step(0, full) == Thrust{0.05, 0.05});
}

TEST_CASE("a missed waypoint is never circled for ever") {
  PathFollower follower;
  follower.follow({.end_lat = test::at(100, 0).lat_rad, .end_lon = test::at(100, 0).lon_rad, .speed = 1});
  const PathFollower::Settings settings{.monitor = {.watch_along = false, .watch_cross = false}};
  const auto step = [&](float north_m, float east_m) {
    return follower.step(settings, [](const Track& track, double) { return track.aim_bearing_rad; },
                         test::state_at(north_m, east_m, 0, 1), 0, {});
  };
  const auto is_near = [](const PathFollower::Step& result) {
    return (result.state.flags & imc::PathControlState::Flags::near) != 0;
  };
  CHECK_FALSE(is_near(step(0, 0)));

  SECTION("a near miss counts") { CHECK(is_near(step(101, 8))); }
  SECTION("a boat that can only orbit gives up") {
    std::optional<std::string> failure;
    for (int degree = 0; degree < 720 && !failure; ++degree) {
      const NorthEast orbit_m = NorthEast::polar(15, radians(degree));
      const auto result = step(static_cast<float>(100 + orbit_m.north), static_cast<float>(orbit_m.east));
      CHECK_FALSE(is_near(result));
      failure = result.failure;
    }
    CHECK(failure == "missed the waypoint 3 times, last by 15 m");
  }
}
