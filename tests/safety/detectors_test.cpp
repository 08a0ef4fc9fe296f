#include <catch2/catch.hpp>

#include "safety/battery_gauge.hpp"
#include "safety/drive_fault_detector.hpp"
#include "safety/limit_detectors.hpp"
#include "safety/low_energy_detector.hpp"

using namespace lutra;
using namespace lutra::safety;

TEST_CASE("the gauge learns a weak battery, and is not fooled by a jump") {
  const double true_wh = GENERATE(100.0, 1000.0, 2000.0);
  BatteryGauge gauge{1000};
  double percent = 90;
  for (Instant now; percent > 40; now += 1s) {
    percent -= 100 * 200 / 3600.0 / true_wh;
    if (percent < 80 && percent > 50) percent = 50;
    gauge.count(std::round(percent), 200, now);
    REQUIRE(gauge.capacity_wh() > 0.95 * std::min(true_wh, 1000.0));
  }
  CHECK(gauge.capacity_wh() == Approx(std::min(true_wh, 1000.0)).epsilon(0.02));
}

namespace {

double way_percent(NorthEast drift_mps, double speed_scale = 1) {
  LowEnergyDetector watch{{}};
  for (Instant now; now < Instant{600s}; now += 1s) watch.learn(drift_mps, speed_scale, now);
  watch.cost(std::array{NorthEast{5000, 0}}, 3660);
  return watch.needed_percent() - 16;
}

}  // namespace

TEST_CASE("the way home is costed with a head or cross current, and never cheaper than in still water") {
  // 1.3 m/s takes 460 rpm and 123 W, so 5 km take 131 Wh.
  const double still_percent = way_percent({});
  CHECK(still_percent == Approx(1.5 * 100 * 131 / 3660).epsilon(0.02));
  CHECK(way_percent({0.8, 0}) == Approx(still_percent));
  CHECK(way_percent({0, 0.8}) > 1.2 * still_percent);
  CHECK(way_percent({-1.2, 0}) > 5 * still_percent);
  CHECK(way_percent({}, 0.75) > 2 * still_percent);
  CHECK(way_percent({}, 1.25) == Approx(still_percent));
  CHECK(std::isfinite(way_percent({-5, 0})));
}

TEST_CASE("the boat speeds up against a current, and slows down when it is nearly flat") {
  LowEnergyDetector watch{{}};
  watch.cost(std::array{NorthEast{5000, 0}}, 3660);
  CHECK(watch.speed_mps({1, 0}, {}, 20) == Approx(1.3));
  CHECK(watch.speed_mps({1, 0}, {-1.2, 0}, 20) > 1.5);
  CHECK(watch.speed_mps({1, 0}, {}, 8) < 1);
}

TEST_CASE("low energy lasts while the way home shrinks, until the batteries are changed") {
  LowEnergyDetector watch{{}};
  watch.cost(std::array{NorthEast{5000, 0}}, 3660);
  CHECK_FALSE(watch.find_lack(22, false));
  CHECK(watch.find_lack(21, true).value().blocks_plans);
  watch.cost({}, 3660);
  CHECK_FALSE(watch.find_lack(19, true).value().blocks_plans);
  CHECK_FALSE(watch.find_lack(90, true));
}

TEST_CASE("a pack that rebounds a little under a lighter load is still low") {
  const auto is_low = [](double volts, bool is_tripped) {
    return find_low_voltage({{"Battery 0", 29}, {"Battery 1", volts}, {"Rail", 12}}, "*Batter*", 26, is_tripped)
        .has_value();
  };
  CHECK(is_low(25.9, false));
  CHECK_FALSE(is_low(26.5, false));
  CHECK(is_low(26.5, true));
  CHECK_FALSE(is_low(28, true));
  CHECK_FALSE(is_low(0, false));
}

TEST_CASE("a motor's trouble stays until it has been seen to work") {
  const auto [rpm, has_thrust] =
      GENERATE(table<std::optional<double>, bool>({{0, false}, {200, true}, {std::nullopt, false}}));
  const Drive well{{0.5, 0.5}, {600, 600}};
  DriveFaultDetector watch{{}};
  CHECK_FALSE(watch.find_dead_motor(well, false));
  for (int sample = 0; sample < 6; ++sample) CHECK(watch.find_dead_motor({{0.5, 0.5}, {rpm, 600}}, false));
  CHECK(watch.find_dead_motor({{}, {0, 0}}, true));
  CHECK(watch.has_thrust() == has_thrust);
  CHECK(watch.find_dead_motor(well, true));
  watch.find_dead_motor(well, true);
  CHECK_FALSE(watch.find_dead_motor(well, true));
  CHECK(watch.has_thrust());
}

TEST_CASE("a boat that only stems the current is not stuck") {
  const Drive drive{{0.4, 0.4}, {480, 480}};
  const imc::EstimatedState still{};
  DriveFaultDetector watch{{}};
  CHECK_FALSE(watch.find_stuck(drive, &still, {-1.2, 0}, false));
  CHECK(watch.find_stuck(drive, &still, {0, 0.3}, false));
}
