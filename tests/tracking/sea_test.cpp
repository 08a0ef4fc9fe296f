#include <algorithm>
#include <set>

#include <catch2/catch.hpp>

#include "chart/fjord.hpp"
#include "scenario/fish_score.hpp"
#include "world/sound.hpp"
#include "world/virtual_computer.hpp"

using namespace lutra;
using namespace lutra::world;

namespace {

std::shared_ptr<const SeaBed> fjord() {
  static const auto sea_bed = std::make_shared<const SeaBed>(chart::open_chart("fjord"), 0);
  return sea_bed;
}

// One boat at the origin, and what its hydrophone makes of the pings.
struct Water {
  explicit Water(const Sound::Settings& settings = {.echo_share = 0, .false_ids_per_hour = 0},
                 Position origin = chart::fjord_origin, const std::shared_ptr<const SeaBed>& sea_bed = nullptr)
      : sound{scheduler, settings, origin, sea_bed, Random{1}} {
    boat->place(origin);
    hydrophone.start();
    sound.add_listener(*boat, hydrophone);
    scheduler.run_for(10s);
  }

  // Gives how long each that was heard took to reach the port.
  std::vector<double> send(int count, NorthEast from_m, const std::function<void()>& meanwhile = {}) {
    std::vector<double> delays_s;
    for (int i = 0; i < count; ++i) {
      const Duration sent_at = scheduler.elapsed();
      sound.send({code(200), {from_m, Sound::hydrophone_depth_m}, [&](std::size_t) {
                    delays_s.push_back(to_seconds(scheduler.elapsed() - sent_at));
                  }});
      if (meanwhile) meanwhile();
      scheduler.run_until(sent_at + 10s);
    }
    return delays_s;
  }

  static Hydrophone::Ping code(std::uint32_t tag, int khz = 69) {
    return {.tag = tag, .data = 9, .frequency_khz = khz};
  }

  Scheduler scheduler{0};
  std::shared_ptr<Boat> boat = make_boat(scheduler);
  Hydrophone hydrophone{scheduler, Random{2}};
  Sound sound;
};

}  // namespace

TEST_CASE("a fish swims, rests and dives within the chart's water", "[tracking]") {
  const auto habitat = std::make_shared<Habitat>(chart::fjord_origin, fjord(), 5, chart::Points{});
  double rested = 0;
  double nearest_m = HUGE_VAL;
  std::set<long> depths_m;
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    Random random{seed};
    Fish fish{{.speed_mps = {1, 2}, .depth_m = {2, 40}}, habitat, habitat->draw_place({}, random).value(), random};
    Fish::Whereabouts last = fish.at(0);
    for (int second = 5; second <= 7200; second += 5) {
      const Fish::Whereabouts next = fish.at(second);
      const double moved_m = (next.place_m - last.place_m).length();
      const Position position = displaced(chart::fjord_origin, next.place_m);
      REQUIRE(moved_m <= 10);
      REQUIRE(fjord()->depth_m(position).value() >= std::max(5.0, moved_m > 0 ? next.depth_m : 0));
      nearest_m = std::min(nearest_m, fjord()->room_m(fjord()->point_of(position)));
      rested += moved_m == 0 ? 5 : 0;
      depths_m.insert(std::lround(next.depth_m));
      last = next;
    }
  }
  CHECK(nearest_m < 100);
  CHECK(rested / (6 * 7200) == Approx(0.25).margin(0.08));
  CHECK(depths_m.size() > 25);
}

TEST_CASE("a ping takes its travel time and its code, and is heard by range", "[tracking]") {
  Water water;
  const auto near_s = water.send(200, {148, 0});
  CHECK(near_s.size() == Approx(191).margin(8));
  CHECK(near_s.front() == Approx(3.1).epsilon(1e-6));
  CHECK(water.send(200, {0, 430}).size() == Approx(100).margin(20));
  CHECK(water.send(200, {0, 1200}).empty());
}

TEST_CASE("a burst of thrust anywhere in the code loses it", "[tracking]") {
  const auto [burst_at_s, is_heard] = GENERATE(table<double, bool>({{0, false}, {2.4, false}, {3.3, true}}));
  Water water;
  const auto burst = [&, at_s = burst_at_s] {
    water.scheduler.run_for(from_seconds(at_s));
    water.boat->set_actuation(1, 0.6);
  };
  CHECK(water.send(5, {50, 0}, burst).empty() != is_heard);
}

TEST_CASE("codes that overlap on one frequency are both lost", "[tracking]") {
  const auto [later_s, khz, is_heard] =
      GENERATE(table<double, int, bool>({{2, 69, false}, {2, 71, true}, {3.5, 69, true}}));
  Water water{{.steepness = 50, .echo_share = 0, .false_ids_per_hour = 0}};
  int others = 0;
  const auto other = [&, wait_s = later_s, channel_khz = khz] {
    water.scheduler.run_for(from_seconds(wait_s));
    water.sound.send({Water::code(201, channel_khz), {{0, 30}, 5}, [&](std::size_t) { ++others; }});
  };
  CHECK(water.send(10, {50, 0}, other).size() == (is_heard ? 10 : 0));
  // The receiver listens on 69 kHz only.
  CHECK(others == (is_heard && khz == 69 ? 10 : 0));
}

TEST_CASE("echoes come late, and false ids come at their rate", "[tracking]") {
  Water water{{.echo_share = 0.3, .echo_path_m = {29.6, 29.6}, .false_ids_per_hour = 36}};
  int false_ids = 0;
  water.hydrophone.on_delivered = [&](const Hydrophone::Delivered& each) { false_ids += each.tag != 200 ? 1 : 0; };
  const auto delays_s = water.send(500, {14.8, 0});
  CHECK(std::count(delays_s.begin(), delays_s.end(), Approx(3.03).epsilon(1e-6)) == Approx(150).margin(30));
  CHECK(false_ids == Approx(50).margin(20));
}

TEST_CASE("land casts a shadow", "[tracking]") {
  // Two places in the water with land halfway between.
  const Habitat habitat{chart::fjord_origin, fjord(), 1, {}};
  Random random{1};
  const NorthEast way_m{0, 350};
  NorthEast boat_m;
  do {
    boat_m = habitat.draw_place({}, random).value();
  } while (!habitat.contains(boat_m + way_m) ||
           fjord()->room_m(fjord()->point_of(displaced(chart::fjord_origin, boat_m + way_m * 0.5))) > -20);
  const Position origin = displaced(chart::fjord_origin, boat_m);
  CHECK(Water{{}, origin, fjord()}.send(20, way_m).empty());
  CHECK(Water{{}, origin}.send(20, way_m).size() > 8);
}

TEST_CASE("the fleet is scored by its surest timely estimate of each ping", "[tracking]") {
  using Kind = scenario::FishScore::Kind;
  scenario::FishScore score{100, 20};
  for (int i = 0; i < 40; ++i) {
    const double time_s = 10.0 * i;
    const std::size_t ping = score.note_sent(time_s, {time_s, 0});
    if (i < 9) continue;
    score.note_heard(ping, time_s + 3);
    const auto say = [&](Kind kind, std::size_t boat, double miss_m, double sigma_m, double delay_s = 4) {
      score.note_estimate(kind, boat, time_s + 0.1, {{time_s, miss_m}, sigma_m}, time_s + delay_s);
    };
    say(Kind::aboard, 0, i, 1);
    say(Kind::shown, 0, 0, 0.1, 16);
    if (i == 25 || i == 26) continue;
    say(Kind::shown, 1, 0, 50);
    say(Kind::shown, 2, 99, 0.5);
    say(Kind::shown, 2, i == 27 ? 30 : i < 24 ? 3 : 1, 1, 5);
  }
  // The pings from 200 s to 390 s are judged.
  const scenario::Figures expected{{"pings_sent", 40},           {"pings_heard", 31},
                                   {"first_contact_s", 93},      {"solo_error_m", 28},
                                   {"error_median_m", 1},        {"error_p95_m", 30},
                                   {"tracked_share", 17.0 / 20}, {"inside_2_sigma_share", 13.0 / 18},
                                   {"longest_track_gap_s", 40},  {"first_located_s", 90}};
  CHECK(score.figures(405) == expected);
}

TEST_CASE("a long run's pings count the same once they are only sums", "[tracking]") {
  scenario::FishScore score{100, 20};
  for (int i = 0; i < 1000; ++i) {
    const double time_s = 10.0 * i;
    const std::size_t ping = score.note_sent(time_s, {time_s, 0});
    if (i < 90) continue;
    score.note_heard(ping, time_s);
    const double miss_m = i >= 200 && i < 290 ? 30 : 1;
    for (const auto kind : {scenario::FishScore::Kind::shown, scenario::FishScore::Kind::aboard})
      score.note_estimate(kind, 0, time_s, {{time_s, miss_m}, 1}, time_s + 4);
  }
  const scenario::Figures expected{{"pings_sent", 1000},    {"pings_heard", 910},          {"first_contact_s", 900},
                                   {"solo_error_m", 1},     {"error_median_m", 1},         {"error_p95_m", 30},
                                   {"tracked_share", 0.9},  {"inside_2_sigma_share", 0.9}, {"longest_track_gap_s", 910},
                                   {"first_located_s", 900}};
  CHECK(score.figures(10'005) == expected);
  CHECK(score.estimates_m().size() == 910);
}
