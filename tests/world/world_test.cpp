#include <catch2/catch.hpp>

#include "world/gnss_model.hpp"
#include "world/virtual_computer.hpp"

using namespace lutra;
using namespace lutra::world;

namespace {

struct Sea {
  Scheduler scheduler{0};
  std::shared_ptr<Boat> boat = make_boat(scheduler);

  Truth drive(double port, double starboard, Duration span) {
    for (; span > 0s; span -= 100ms) {
      boat->set_actuation(0, port);
      boat->set_actuation(1, starboard);
      scheduler.run_for(100ms);
    }
    return boat->truth();
  }
};

}  // namespace

TEST_CASE("the hull makes the speeds that NTNU measured") {
  const auto [actuation, rpm, speed_mps] = GENERATE(table<double, double, double>(
      {{0.2, 240, 0.66}, {0.4, 480, 1.36}, {0.6, 726, 1.75}, {0.8, 960, 2.4}, {1, 980, 2.4}}));
  const Truth truth = Sea{}.drive(actuation, actuation, 20s);
  CHECK(truth.rpm[0] == Approx(rpm));
  CHECK(truth.motion.surge_mps == Approx(speed_mps).epsilon(0.005));
}

TEST_CASE("more port thrust turns to starboard, and astern is weaker") {
  CHECK(Sea{}.drive(0.3, 0.1, 5s).motion.turn_rate_radps > 0.05);
  CHECK(Sea{}.drive(-0.4, -0.4, 20s).motion.surge_mps == Approx(-1.36 * 0.5817).epsilon(0.01));
}

TEST_CASE("propellers lag, and stop by themselves a second after the last order") {
  Sea sea;
  CHECK(sea.drive(0.5, 0.5, 100ms).actuation[0] == Approx(0.5 * (1 - std::exp(-1))));
  sea.scheduler.run_for(800ms);
  CHECK(sea.boat->truth().rpm[0] > 600);
  sea.scheduler.run_for(1200ms);
  CHECK(sea.boat->truth().rpm[0] == 0);
}

TEST_CASE("a boat drifts with the current and before the wind") {
  Sea sea;
  sea.boat->change([](Conditions& conditions) { conditions.wind_mps = conditions.current_mps = {0.3, 0}; });
  CHECK(sea.drive(0, 0, 100s).motion.position_m.north == Approx(30));
  sea.boat->change([](Conditions& conditions) { conditions = {.wind_mps = {0, 10}}; });
  const double drift_mps = sea.drive(0, 0, 20s).velocity_mps().east;
  CHECK(drift_mps > 0.1);
  CHECK(drift_mps < 0.4);
}

TEST_CASE("the batteries drain with the thrust, and an empty boat stops") {
  Sea sea;
  sea.boat->set_battery_wh(10);
  CHECK(sea.drive(1, 1, 20s).charge == Approx(1 - 840.0 * 20 / 3600 / 10).margin(0.01));
  const Truth later = sea.drive(1, 1, 40s);
  CHECK(later.charge == 0);
  CHECK(later.rpm[0] == 0);
}

TEST_CASE("the receiver's noise has the stated deviation") {
  GnssModel model;
  Random random{3};
  double sum_m2 = 0;
  for (int i = 0; i < 20000; ++i)
    sum_m2 += std::pow(offset_between({}, model.read({}, 0.5, 1, random).position).north, 2);
  CHECK(std::sqrt(sum_m2 / 20000) == Approx(0.5).epsilon(0.05));
}

TEST_CASE("a simulated computer has its own clock") {
  Scheduler scheduler{1000};
  scheduler.run_for(50s);
  const VirtualExecutor executor{scheduler, {.offset_s = 7, .drift_ppm = 100}, Random{0}};
  scheduler.run_for(100s);
  CHECK(executor.now() == Instant{100s + 10ms});
  CHECK(executor.wall_time_s() == Approx(1157.01).margin(1e-9));
}
