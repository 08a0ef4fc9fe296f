#include <catch2/catch.hpp>

#include "navigation/sea_trial.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;
using world::Conditions;

namespace {

using Where = imc::NavigationQuality::PositionSource;
using Heading = imc::NavigationQuality::HeadingSource;

auto seeds() { return Catch::Generators::range<std::uint64_t>(1, 4); }

// A minute's sailing with two turns, in a current.
struct UnderWay : SeaTrial {
  explicit UnderWay(std::uint64_t seed, bool has_rpm = true) : SeaTrial{seed} {
    reports_rpm = has_rpm;
    change([](Conditions& sea) { sea.current_mps = {0.3, -0.4}; });
    sail(15, 0);
    sail(20, 0.5, 0);
    sail(25, 0.5, 90);
  }

  void set_gnss(bool is_on) {
    change([&](Conditions& sea) { sea.has_gnss = is_on; });
  }
  void jump(double north_m, double east_m) {
    change([&](Conditions& sea) { sea.gnss_error_m = {north_m, east_m}; });
  }
  void turn_compass(double angle_deg) {
    change([&](Conditions& sea) { sea.compass_error_rad = radians(angle_deg); });
  }
};

}  // namespace

TEST_CASE("the drift follows a current within half a minute, adrift and under way") {
  const auto seed = GENERATE(seeds());
  UnderWay boat{seed, GENERATE(true, false)};
  const double actuation = GENERATE(0, 0.5);
  const int ramp_s = GENERATE(1, 10);
  CAPTURE(seed, boat.reports_rpm, actuation, ramp_s);
  CHECK(boat.drift_error_mps() < 0.12);
  for (int step = 0; step < 10 * ramp_s; ++step) {
    boat.change([&](Conditions& sea) { sea.current_mps.east += 0.12 / ramp_s; });
    boat.sail(0.1, actuation, 90);
  }
  boat.sail(30 - ramp_s, actuation, 90);
  CHECK(boat.drift_error_mps() < 0.15);
  CHECK(boat.drift_error_mps() < boat.quality().drift_doubt);
  CHECK(boat.quality().drift_doubt < 0.6);
}

TEST_CASE("a snagged hull teaches no drift") {
  const auto seed = GENERATE(seeds());
  CAPTURE(seed);
  UnderWay boat{seed};
  boat.change([](Conditions& sea) { sea.is_snagged = true; });
  for (const double actuation : {0.5, 0.8, 0.0, -0.5, 0.8}) {
    boat.sail(20, actuation, 90);
    CHECK(boat.drift_error_mps() < 0.15);
  }
  boat.change([](Conditions& sea) { sea.is_snagged = false; });
  boat.sail(15, 0.8, 90);
  CHECK(boat.drift_error_mps() < 0.2);
  CHECK(boat.quality().heading_source == Heading::compass);
}

TEST_CASE("a fouled or dead motor teaches no drift, whether or not it reports its speed") {
  const auto seed = GENERATE(seeds());
  UnderWay boat{seed, GENERATE(true, false)};
  const bool is_dead = GENERATE(true, false);
  CAPTURE(seed, boat.reports_rpm, is_dead);
  boat.change([&](Conditions& sea) { is_dead ? sea.motor_works[0] = false : sea.is_fouled[0] = true; });
  double worst_mps = 0;
  boat.each_step = [&] { worst_mps = std::max(worst_mps, boat.drift_error_mps()); };
  boat.sail(90, 0.5, 90);
  CHECK(worst_mps < 0.3);
  CHECK(boat.quality().heading_source == Heading::compass);
}

TEST_CASE("dead reckoning stays within its doubt, until that is useless") {
  const auto seed = GENERATE(seeds());
  const bool is_stormy = GENERATE(false, true);
  const bool has_compass = GENERATE(true, false);
  CAPTURE(seed, is_stormy, has_compass);
  UnderWay boat{seed};
  if (is_stormy) boat.raise_a_storm();
  boat.wander(200);
  boat.set_gnss(false);
  boat.change([&](Conditions& sea) { sea.has_compass = has_compass; });
  boat.sail(20, 0);
  CHECK(boat.quality().position_source == Where::reckoned);
  CHECK(boat.quality().position_doubt < (is_stormy ? 30 : 12));
  double worst_share = 0;
  boat.each_step = [&] {
    worst_share = std::max(worst_share, boat.position_error_m() / boat.quality().position_doubt);
  };
  boat.wander(450);
  CHECK(worst_share < 1);
  CHECK(boat.quality().position_source == Where::none);
  boat.set_gnss(true);
  boat.sail(1, 0);
  CHECK(boat.quality().position_source == Where::fix);
}

TEST_CASE("a jump is disputed until the fixes jump back") {
  const auto seed = GENERATE(seeds());
  const double jump_m = GENERATE(8, 45, 20'000);
  CAPTURE(seed, jump_m);
  UnderWay boat{seed};
  double worst_m = 0;
  boat.each_step = [&] { worst_m = std::max(worst_m, boat.position_error_m()); };
  boat.jump(0, -jump_m);
  boat.wander(100);
  CHECK(boat.quality().position_source == Where::disputed);
  CHECK(boat.quality().jump_east == Approx(-jump_m).margin(2).epsilon(0.001));
  CHECK(boat.quality().position_doubt > jump_m);
  CHECK_THAT(boat.quality().reason, Contains("the fixes have jumped"));
  boat.jump(30, 30);
  boat.wander(30);
  CHECK(boat.quality().jump_north == Approx(30).margin(3));
  boat.jump(0, 0);
  boat.sail(3, 0.5);
  CHECK(boat.quality().position_source == Where::fix);
  CHECK(boat.quality().reason.empty());
  CHECK(worst_m < 4);
}

TEST_CASE("the first fixes, and a disarmed boat's, are no witness against a jump") {
  UnderWay boat{1};
  const bool is_first = GENERATE(true, false);
  if (is_first) {
    boat.navigator = {};
    boat.jump(200, 0);
    boat.sail(5, 0);
    boat.jump(0, 0);
  } else {
    boat.navigator.set_disarmed(true);
    boat.navigator.abort();
    boat.jump(200, 0);
  }
  boat.sail(3, 0);
  CHECK(boat.quality().position_source == Where::fix);
  CHECK(boat.position_error_m() == Approx(is_first ? 0 : 200).margin(2));

  // Nor is what a disarmed boat has believed held against the fixes when they come back.
  boat.navigator.set_disarmed(false);
  boat.sail(60, 0.5);
  boat.jump(0, 0);
  boat.sail(3, 0.5);
  CHECK(boat.position_error_m() < 2);
}

TEST_CASE("dead reckoning's doubt decides on a jump in an outage") {
  const auto seed = GENERATE(seeds());
  const auto [outage_s, source] = GENERATE(std::pair{15, Where::disputed}, std::pair{200, Where::fix});
  CAPTURE(seed, outage_s);
  UnderWay boat{seed};
  boat.set_gnss(false);
  boat.sail(outage_s, 0.5, 90);
  boat.jump(40, 0);
  boat.set_gnss(true);
  boat.sail(20, 0.5, 90);
  CHECK(boat.quality().position_source == source);
  boat.jump(0, 0);
  boat.sail(3, 0.5, 90);
  CHECK(boat.quality().position_source == Where::fix);
  CHECK(boat.position_error_m() < 2);
}

TEST_CASE("a current that changes in an outage is not taken for a jump, and a jump just after one is") {
  UnderWay boat{1};
  boat.set_gnss(false);
  boat.change([](Conditions& sea) { sea.current_mps = {-0.9, 0}; });
  boat.sail(60, 0.5, 90);
  boat.set_gnss(true);
  boat.sail(1, 0.5, 90);
  CHECK(boat.position_error_m() < 2);
  boat.jump(0, 30);
  boat.sail(5, 0.5, 90);
  CHECK(boat.quality().position_source == Where::disputed);
  CHECK(boat.position_error_m() < 3);
}

TEST_CASE("a dispute has an end, and its doubt outlasts it") {
  UnderWay boat{1};
  boat.configure({.fixes = {.dispute_s = 100}});
  boat.jump(45, 0);
  boat.sail(110, 0.5);
  CHECK(boat.quality().position_source == Where::fix);
  CHECK(boat.position_error_m() == Approx(45).margin(2));
  CHECK(boat.quality().position_doubt > 45);
  boat.sail(100, 0.5);
  CHECK(boat.quality().position_doubt < 3);
}

TEST_CASE("a step of the compass is taken out at once, and so is its step back") {
  const auto seed = GENERATE(seeds());
  const double error_deg = GENERATE(20, -90, 180);
  CAPTURE(seed, error_deg);
  UnderWay boat{seed};
  double worst_deg = 0;
  boat.each_step = [&] { worst_deg = std::max(worst_deg, boat.heading_error_deg()); };
  boat.turn_compass(error_deg);
  boat.sail(1, 0.5, 90);
  CHECK(boat.quality().heading_source == Heading::motion);
  CHECK_THAT(boat.quality().reason, Contains("the compass is about"));
  boat.wander(100);
  boat.turn_compass(0);
  boat.sail(1, 0.5);
  CHECK(boat.quality().heading_source == Heading::compass);
  CHECK(worst_deg < 8);
  CHECK(boat.drift_error_mps() < 0.2);
}

TEST_CASE("a compass that is wrong from the start is found out by the motion") {
  const auto seed = GENERATE(seeds());
  const double error_deg = GENERATE(20, -45, 90, 180);
  CAPTURE(seed, error_deg);
  SeaTrial boat{seed};
  boat.change([&](Conditions& sea) {
    sea.compass_error_rad = radians(error_deg);
    sea.current_mps = {0.8, 0.8};
  });
  boat.sail(10, 0);
  boat.sail(15, 0.5, 45);
  // A small error takes a second maneuver to tell from sideslip.
  if (std::abs(error_deg) < 30) boat.sail(20, 0.5, 180);
  CHECK(boat.quality().heading_source == Heading::motion);
  CHECK(boat.heading_error_deg() < degrees(boat.quality().heading_doubt));
  boat.wander(60);
  CHECK(boat.heading_error_deg() < 5);
  CHECK(boat.drift_error_mps() < 0.2);
}

TEST_CASE("a compass that jumps about is not steered by") {
  UnderWay boat{1};
  Random random{1};
  for (int step = 0; step < 25; ++step) {
    boat.turn_compass(random.uniform(-180, 180));
    boat.sail(0.2, 0.5);
  }
  CHECK(boat.quality().heading_source == Heading::none);
  boat.turn_compass(0);
  boat.sail(20, 0.5);
  CHECK(boat.quality().heading_source == Heading::compass);
}

TEST_CASE("a storm raises no false alarm") {
  const auto seed = GENERATE(seeds());
  SeaTrial boat{seed};
  boat.tenths_per_fix = GENERATE(2, 10);
  CAPTURE(seed, boat.tenths_per_fix);
  boat.sail(2, 0);
  std::string alarm;
  boat.each_step = [&] { alarm = alarm.empty() ? boat.quality().reason : alarm; };
  for (int weather = 0; weather < 4; ++weather) {
    boat.raise_a_storm();
    boat.wander(300);
  }
  CHECK_THAT(alarm, Catch::Equals(""));
}
