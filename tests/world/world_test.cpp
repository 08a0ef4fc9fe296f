#include <catch2/catch.hpp>

#include "chart/fjord.hpp"
#include "chart/queries.hpp"
#include "world/gnss_model.hpp"
#include "world/sea_bed.hpp"
#include "world/terrain.hpp"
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

TEST_CASE("a drawn boat's speed and endurance are within a quarter of the nominal, and reach near it") {
  double slowest = 1;
  double fastest = 1;
  for (std::uint64_t seed = 1; seed <= 500; ++seed) {
    const Build build = Build::drawn(Random{seed}, 0.25);
    const double speed = top_speed_mps(build) / 2.4;
    for (const double factor :
         {speed, build.capacity / build.draw, build.drag, build.mass, build.thrust[0], build.thrust[1]})
      CHECK(std::abs(factor - 1) <= 0.2500001);
    slowest = std::min(slowest, speed);
    fastest = std::max(fastest, speed);
  }
  CHECK(slowest < 0.78);
  CHECK(fastest > 1.22);
}

TEST_CASE("a boat with more drag is slower, and one with a stronger port motor turns to starboard") {
  Sea heavy;
  heavy.boat->set_differences({.drag = 1.25}, {}, Turbulence{});
  CHECK(heavy.drive(0.4, 0.4, 20s).motion.surge_mps == Approx(1.36 / 1.25).epsilon(0.01));
  Sea askew;
  askew.boat->set_differences({.thrust = {1.05, 0.95}}, {}, Turbulence{});
  CHECK(askew.drive(0.3, 0.3, 10s).motion.turn_rate_radps > 0.01);
}

TEST_CASE("the packs have eight cells, and reach 26 V after the reserve and before they are empty") {
  CHECK(pack_v(1, 0) == Approx(33.6));
  CHECK(pack_v(0.5, 0) == Approx(29.5).margin(0.1));
  CHECK(pack_v(0, 0) == Approx(24));
  CHECK(pack_v(0.15, 1050) > 27);
  CHECK(pack_v(0.15, 1050) < pack_v(0.15, 0) - 0.5);
  CHECK(pack_v(0.03, 150) < 26);
}

TEST_CASE("gusts keep the wind's mean") {
  const Turbulence turbulence{Random{4}};
  NorthEast mean_mps;
  double strongest_mps = 0;
  for (int second = 0; second < 10000; ++second) {
    const NorthEast wind_mps = turbulence.wind_mps({0, 10}, 0.5, second);
    mean_mps = mean_mps + wind_mps * 1e-4;
    strongest_mps = std::max(strongest_mps, wind_mps.east);
  }
  CHECK((mean_mps - NorthEast{0, 10}).length() < 0.05);
  CHECK(strongest_mps == Approx(14.5).margin(0.5));
}

TEST_CASE("a tide carries a boat out, and back") {
  Sea sea;
  sea.boat->change([](Conditions& conditions) { conditions.tide = {{0.5, 0}, 400}; });
  CHECK(sea.drive(0, 0, 100s).motion.position_m.north == Approx(0.5 * 400 / (2 * pi)).epsilon(0.01));
  CHECK(sea.drive(0, 0, 100s).motion.position_m.north == Approx(0).margin(0.3));
}

TEST_CASE("waves toss a boat about, turn it, and set it slowly along") {
  Sea sea;
  sea.boat->change([](Conditions& conditions) { conditions.waves = {0.5, radians(45)}; });
  const Truth truth = sea.drive(0, 0, 300s);
  CHECK(truth.sailed_m > 30);
  CHECK(truth.motion.heading_rad != 0);
  CHECK(truth.motion.position_m.length() == Approx(5).margin(4));
  CHECK(degrees(truth.motion.position_m.bearing_rad()) == Approx(45).margin(20));
}

TEST_CASE("a compass can be wrong") {
  Random random{3};
  const Truth truth{.conditions = {.compass_error_rad = 1}};
  CHECK(GnssModel{}.read(truth, 0, 1, random).heading_rad == Approx(1));
}

TEST_CASE("the true sea bed is off the chart by up to two metres, and a shoal shelves") {
  const SeaBed charted{chart::open_chart("fjord"), 0};
  const ChartErrors errors{Random{1}, 1, {}};
  double most_off_m = 0;
  for (int east_m = 0; east_m < 800; east_m += 20) {
    const Position position = displaced(chart::fjord_origin, {-300, 1.0 * east_m});
    most_off_m =
        std::max(most_off_m, std::abs(errors.room_m(&charted, position) - charted.room_m(charted.point_of(position))));
  }
  CHECK(most_off_m > 0.5);
  CHECK(most_off_m <= 2);
  CHECK(errors.depth_m(&charted, chart::fjord_origin, 0) != ChartErrors{}.depth_m(&charted, chart::fjord_origin, 0));

  const ChartErrors bank{Random{1}, 0, {{.middle = chart::fjord_origin}}};
  CHECK(bank.depth_m(&charted, displaced(chart::fjord_origin, {60, 0}), 0) == Approx(5));
  CHECK(bank.room_m(nullptr, displaced(chart::fjord_origin, {60, 0})) == Approx(46));
}

TEST_CASE("the charted sea bed lies halfway between the depths that the chart gives") {
  const SeaBed charted{chart::open_chart("fjord"), 0};
  Random random{1};
  for (int i = 0; i < 300; ++i) {
    const chart::Point place{random.uniform(-700, 100), random.uniform(700, 1400)};
    const chart::Depth depth = chart::depth_at(charted.chart(), place);
    REQUIRE(charted.depth_m(place).has_value() == depth.least_m.has_value());
    if (depth.least_m) CHECK(charted.depth_m(place) == std::max(0.0, (*depth.least_m + depth.most_m.value_or(0)) / 2));
  }
}

TEST_CASE("an island shades a radio; open water, and the ground that a station stands on, do not") {
  const Terrain terrain{chart::open_chart("fjord")};
  const auto loss = [&](NorthEast one_m, NorthEast other_m) {
    return terrain.radio_loss(displaced(chart::fjord_origin, one_m), displaced(chart::fjord_origin, other_m));
  };
  CHECK(loss({-250, 700}, {-250, 1400}) == 1);
  CHECK(loss({0, -1000}, {0, 500}) == 0);
  CHECK(loss({-1400, 500}, {0, 0}) == 0);
}
