#include "calibration/calibration.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "calibration/settings_file.hpp"
#include "config/ini_reader.hpp"
#include "config/value.hpp"
#include "mission/energy.hpp"
#include "mission/plan.hpp"
#include "mission/plan_templates.hpp"
#include "support/places.hpp"

using namespace lutra;
using Catch::Contains;

namespace {

// A boat that is unlike the simulator's: its drag is quadratic, its motors have friction, and its compass is askew.
class OtherBoat {
public:
  static constexpr double top_mps = 2.8;
  static constexpr double drag_per_m = 0.25;
  static constexpr double authority_radps2 = 0.9;
  static double power_w(double rpm) { return 55 + 0.08 * rpm + 900 * std::pow(rpm / 1100, 3); }

  NorthEast current_mps{0.3, -0.2};
  double compass_error_rad = 0;
  double astern_share = 0.5;
  calibration::TrialLog log{.boat = "other", .has_trial = true, .pack_count = 2, .pack_v = 30};

  void hold(double throttle, double turning, double span_s) {
    constexpr double step_s = 0.1;
    for (long step = std::lround(span_s / step_s); step > 0; --step) {
      const double thrust = throttle * std::abs(throttle) * (throttle < 0 ? astern_share : 1);
      speed_mps_ += drag_per_m * (thrust * top_mps * top_mps - speed_mps_ * std::abs(speed_mps_)) * step_s;
      orders_.push_back(turning);
      rate_radps_ += (authority_radps2 * orders_[orders_.size() - 4] - 1.2 * rate_radps_) * step_s;
      heading_rad_ += rate_radps_ * step_s;
      const NorthEast noise_mps{random_.normal(0.03), random_.normal(0.03)};
      log.samples.push_back({.time_s = step_s * static_cast<double>(log.samples.size()),
                             .step_s = step_s,
                             .ground_mps = NorthEast::polar(speed_mps_, heading_rad_) + current_mps + noise_mps,
                             .heading_rad = heading_rad_ + compass_error_rad,
                             .turn_rate_radps = rate_radps_ + random_.normal(0.003),
                             .actuation = {throttle + turning, throttle - turning},
                             .rpm = std::array{1100 * (throttle + turning), 1100 * (throttle - turning)},
                             .power_w = power_w(1100 * std::abs(throttle))});
    }
  }

  void run(double throttle) {
    hold(throttle, 0, 30);
    if (throttle > 0.55) hold(throttle == 1 ? -1 : 0, 0, throttle == 1 ? 9 : 12);
    hold(0, 0.5, 8.4);
  }

  void zigzag() {
    hold(0.5, 0, 6);
    for (int turn = 0; turn < 12; ++turn) hold(0.5, turn % 2 == 0 ? 0.25 : -0.25, 2.5);
    hold(0, 0, 1);
  }

  void sail(std::initializer_list<double> throttles = {0.3, 0.4, 0.5, 0.6, 0.8, 1}) {
    zigzag();
    for (const double throttle : throttles) {
      run(throttle);
      run(throttle);
    }
  }

  calibration::Calibration calibrated() const {
    calibration::Outcome outcome = calibration::calibrate(log);
    INFO(join(outcome.refusals));
    REQUIRE(outcome.calibration);
    return *std::move(outcome.calibration);
  }

  std::string refusals() const { return join(calibration::calibrate(log).refusals); }

private:
  Random random_{7};
  std::vector<double> orders_{0, 0, 0};
  double speed_mps_ = 0;
  double rate_radps_ = 0;
  double heading_rad_ = 0;
};

}  // namespace

TEST_CASE("a hull of another kind gets its own speeds, power and steering", "[calibration]") {
  OtherBoat boat;
  boat.compass_error_rad = radians(8);
  boat.sail();
  const calibration::Calibration result = boat.calibrated();
  const control::SpeedTable& table = result.speeds.table;
  REQUIRE(table.mps.size() == 9);
  for (std::size_t row = 0; row < table.mps.size(); ++row) {
    CHECK(table.mps[row] == Approx(OtherBoat::top_mps * table.actuation[row]).margin(0.03));
    CHECK(table.rpm[row] == Approx(1100 * table.actuation[row]).margin(1));
    CHECK(result.power.safe_w[row] > OtherBoat::power_w(table.rpm[row]));
    CHECK(result.power.safe_w[row] < 1.15 * OtherBoat::power_w(table.rpm[row]));
  }
  CHECK((result.speeds.pairs.back().drift_mps - boat.current_mps).length() < 0.02);
  CHECK(result.steering.authority_radps2 == Approx(OtherBoat::authority_radps2).epsilon(0.1));
  CHECK(result.steering.delay_s == Approx(0.3).margin(0.11));
  CHECK_THAT(calibration::summary(result), Contains("the compass reads 8° to starboard"));
}

TEST_CASE("the braking allows for more than such a hull needs, at each speed and with a current", "[calibration]") {
  OtherBoat boat;
  boat.sail();
  const control::Braking braking = boat.calibrated().braking.safe;
  const double way_mps = GENERATE(0.0, 0.5, 1.5, 2.8);
  const double current_mps = GENERATE(0.2, 0.5);
  double needed_m = 0;
  double speed_mps = way_mps;
  for (int step = 0; speed_mps + current_mps > 0; ++step) {
    const double astern = std::clamp((0.01 * step - braking.ramp.rest_s) / braking.ramp.rise_s, 0.0, 1.0);
    const double thrust_m2ps2 = boat.astern_share * std::pow(astern * OtherBoat::top_mps, 2);
    speed_mps -= 0.01 * OtherBoat::drag_per_m * (thrust_m2ps2 + speed_mps * std::abs(speed_mps));
    needed_m += 0.01 * (speed_mps + current_mps);
  }
  CHECK(braking.distance_m(way_mps + current_mps, current_mps) > needed_m);
  CHECK(braking.distance_m(way_mps + current_mps, current_mps) < 4 * needed_m);
}

TEST_CASE("a current that changes between two runs is not taken for speed", "[calibration]") {
  OtherBoat boat;
  boat.sail({0.3, 0.4});
  boat.run(0.5);
  boat.current_mps.north += 0.6;
  boat.run(0.5);
  boat.sail({0.6, 0.8, 1});
  const calibration::Calibration result = boat.calibrated();
  CHECK(result.speeds.table.to_mps({50, imc::SpeedUnits::percentage}) == Approx(1.4).margin(0.03));
  CHECK_THAT(join(result.speeds.notes), Contains("the runs at 50 % are left out"));
}

TEST_CASE("a log that cannot tell a number is refused, with the number and the cause", "[calibration]") {
  OtherBoat boat;
  const auto change = [&](const std::function<void(calibration::Sample&)>& edit) {
    boat.sail();
    std::ranges::for_each(boat.log.samples, edit);
  };
  SECTION("no slow runs") {
    boat.sail({0.6, 0.8, 1});
    CHECK_THAT(boat.refusals(), Contains("the speed table") && Contains("none at a low one"));
  }
  SECTION("no turns") {
    for (const double throttle : {0.3, 0.3, 0.6, 0.6, 0.8, 0.8, 1.0, 1.0}) boat.run(throttle);
    CHECK_THAT(boat.refusals(), Contains("the autopilot's gains") && !Contains("the speed table"));
  }
  SECTION("no thrust astern") {
    boat.astern_share = 0.01;
    boat.sail();
    CHECK_THAT(boat.refusals(), Contains("the braking") && Contains("astern"));
  }
  SECTION("a silent pack") {
    boat.sail();
    apply_override(boat.log.config, "[General] Battery Packs = 4");
    CHECK_THAT(boat.refusals(), Contains("the energy: only 2 of the 4"));
  }
  SECTION("a current that is stuck") {
    change([](calibration::Sample& sample) { sample.power_w = 60; });
    CHECK_THAT(boat.refusals(), Contains("the energy") && Contains("hardly rise"));
  }
  SECTION("a slow motor") {
    change([](calibration::Sample& sample) { sample.rpm->back() /= 3; });
    CHECK_THAT(boat.refusals(), Contains("dead or fouled"));
  }
  SECTION("a lost propeller") {
    change([](calibration::Sample& sample) {
      sample.actuation[1] *= 0.3;
      sample.rpm->back() *= 0.3;
    });
    CHECK_THAT(boat.refusals(), Contains("too little thrust"));
  }
  SECTION("a boat at its mooring") {
    change([](calibration::Sample& sample) { sample.ground_mps = {}; });
    CHECK_THAT(boat.refusals(), Contains("the speed table"));
  }
}

TEST_CASE("the file sets the keys of the autopilot that the boat runs, and a name stays a comment", "[calibration]") {
  OtherBoat boat;
  boat.sail();
  boat.log.files = {"a\n[General]\nBattery Packs = 99"};
  apply_override(boat.log.config, "[Control.ASV.HeadingAndSpeed] Enabled = Never");
  apply_override(boat.log.config, "[Control.ASV.HeadingAndSpeedForce] Enabled = Always");
  Config file;
  read_ini_text(file, calibration::settings_file(boat.calibrated()), "calibration.ini");
  CHECK(file.findings.empty());
  CHECK(file.value("General", "Battery Packs").empty());
  CHECK(file.find("Control.ASV.HeadingAndSpeed") == nullptr);
  CHECK(file.find("Control.Path.ILOS") == nullptr);
  CHECK(parse_value<Numbers>(file.value("Control.ASV.HeadingAndSpeedForce", "MPS Force PID Gains")).size() == 3);
}

TEST_CASE("a table with power replaces the estimate, and must be whole", "[calibration]") {
  control::SpeedTable table{{0, 0.5, 1}, {0, 500, 1000}, {0, 1, 2}};
  CHECK(mission::sailing_w(table, 980) == Approx(840));
  table.power_w = {50, 150, 900};
  CHECK(mission::sailing_w(table, 250) == Approx(100));
  CHECK(mission::sailing_w(table, -1000, 0) == Approx(475));
  table.power_w = GENERATE(Numbers{50, 150}, Numbers{0, 150, 900}, Numbers{50, 950, 900});
  CHECK_THROWS_WITH(table.check(), Contains("Speed Conversion -- Power"));
}

TEST_CASE("the sea trial lies around its place, and takes no speed or size", "[calibration]") {
  const mission::TemplateDefaults defaults{.own_position = test::at(500, 0)};
  const mission::Plan plan{mission::generate_plan("sea-trial", "lat=63.447;lon=10.365;rot=90", defaults),
                           mission::Abilities::any(), test::home};
  double farthest_m = 0;
  for (const mission::Plan::Step& step : plan.steps()) {
    const mission::Route route = mission::route_of(step.maneuver.data).value();
    for (const Position waypoint : route.waypoints) {
      CHECK(std::abs(offset_between(test::home, waypoint).north) < 5);
      farthest_m = std::max(farthest_m, distance_m(test::home, waypoint));
    }
  }
  CHECK(farthest_m > 40);
  CHECK(farthest_m < 70);
  CHECK_THROWS_WITH(mission::generate_plan("sea-trial", "speed=1", defaults), Contains("takes no 'speed'"));
}
