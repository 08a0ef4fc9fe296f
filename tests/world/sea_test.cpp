#include <set>

#include <catch2/catch.hpp>

#include "chart/fjord.hpp"
#include "world/fish.hpp"
#include "world/tag_timer.hpp"
#include "world/water_column.hpp"
#include "world/weather.hpp"

using namespace lutra;
using namespace lutra::world;

TEST_CASE("sound takes the quickest path through two layers") {
  const WaterColumn water{{.speed_step_mps = {20, 20}, .layer_depth_m = {8, 8}}, Random{1}};
  CHECK(water.travel_s(300, 0.5, 0.5, 0) == Approx(300 / 1480.0));
  CHECK(water.travel_s(300, 30, 30, 0) == Approx(300 / 1500.0));
  const double layer_m = water.layer_depth_m(0);
  double least_s = HUGE_VAL;
  for (int dm = 0; dm <= 3000; ++dm) {
    const double at_m = dm / 10.0;
    least_s = std::min(least_s, std::hypot(at_m, layer_m - 0.5) / 1480 + std::hypot(300 - at_m, 30 - layer_m) / 1500);
  }
  CHECK(water.travel_s(300, 30, 0.5, 0) == Approx(least_s).margin(1e-7).epsilon(0));
  CHECK(water.travel_s(0, 0.5, 30, 0) == Approx((layer_m - 0.5) / 1480 + (30 - layer_m) / 1500));
}

TEST_CASE("the sea masks a ping more in wind and across the thermocline, and differently from day to day") {
  const WaterColumn water{{}, Random{GENERATE(1U, 2U, 3U)}};
  CHECK(water.noise_db(2, 0) == water.noise_db(0, 0));
  CHECK(water.noise_db(11, 0) - water.noise_db(0, 0) == Approx(6).margin(2));
  CHECK(water.extra_loss_db(30, 0.5, 0) - water.extra_loss_db(1, 0.5, 0) == Approx(4).margin(2));
  std::set<double> masked_db;
  for (int hour = 0; hour < 72; ++hour)
    masked_db.insert(water.noise_db(0, 3600.0 * hour) + water.extra_loss_db(1, 0.5, 3600.0 * hour));
  CHECK(*masked_db.rbegin() - *masked_db.begin() == Approx(7).margin(5));
}

TEST_CASE("a tag keeps whole seconds, or its list, on its own clock") {
  TagTimer whole{{.interval_s = {30, 90}, .keeps_whole_seconds = true, .drift_ppm = 1000}, Random{1}};
  whole.next_wait_s();
  std::set<long> seen_s;
  for (int ping = 0; ping < 1000; ++ping) {
    const double own_s = whole.next_wait_s() / 1.001;
    REQUIRE(own_s == Approx(std::round(own_s)).margin(1e-9).epsilon(0));
    seen_s.insert(std::lround(own_s));
  }
  CHECK(seen_s.size() == 61);
  CHECK(*seen_s.begin() == 30);

  TagTimer listed{{.intervals_s = {40, 50, 60}, .drift_ppm = 0}, Random{1}};
  listed.next_wait_s();
  for (double last_s = listed.next_wait_s(), sum_s = 0; sum_s < 400; sum_s += last_s) {
    const double expected_s = last_s == 60 ? 40 : last_s + 10;
    last_s = listed.next_wait_s();
    CHECK(last_s == expected_s);
  }
}

TEST_CASE("a tide turns a quarter of a period after its peak") {
  const Tide tide{.flood_mps = {0, 1}, .period_s = 4000, .peak_at_s = -500};
  CHECK(tide.at(499).east > 0);
  CHECK(tide.at(501).east < 0);
}

TEST_CASE("the current carries a migrating fish, and not one that roams") {
  const auto open_sea = std::make_shared<Habitat>(Position{}, nullptr, 0, chart::Points{});
  Fish smolt{{.speed_mps = {0.5, 0.5},
              .resting_share = 0,
              .turning_rad = 0.2,
              .behaviour = Fish::Behaviour::migrating,
              .carried_share = 1,
              .seaward_rad = -pi / 2},
             open_sea,
             {},
             Random{1}};
  smolt.set_current({0.3, 0});
  CHECK(smolt.at(10000).place_m.north == Approx(3000).margin(800));
  CHECK(smolt.at(10000).place_m.east == Approx(-4400).margin(600));
  Fish resting{{.resting_share = 1}, open_sea, {}, Random{1}};
  resting.set_current({0.3, 0});
  CHECK(resting.at(1000).place_m.length() == 0);
}

TEST_CASE("a shore fish swims where no boat floats, and a dead one lies on the bottom") {
  const auto sea_bed = std::make_shared<SeaBed>(chart::open_chart("fjord"), 0);
  const auto habitat = std::make_shared<Habitat>(chart::fjord_origin, sea_bed, 0, chart::Points{});
  Random random{1};
  const NorthEast start_m = habitat->draw_place({}, random, 8).value();
  Fish trout{{.behaviour = Fish::Behaviour::shore, .offshore_m = {5, 8}}, habitat, start_m, random};
  double farthest_m = 0;
  int inshore_s = 0;
  for (int time_s = 0; time_s < 3600; ++time_s) {
    const NorthEast place_m = trout.at(time_s).place_m;
    REQUIRE(habitat->contains(place_m));
    inshore_s += habitat->way_to_land_m(place_m)->length() < 10 ? 1 : 0;
    farthest_m = std::max(farthest_m, (place_m - start_m).length());
  }
  CHECK(inshore_s > 3200);
  CHECK(farthest_m > 100);

  Fish dead{{.behaviour = Fish::Behaviour::dead}, habitat, {}, random};
  CHECK(dead.at(1000).place_m.length() == 0);
  CHECK(dead.at(1000).depth_m == Approx(64.5));
}
