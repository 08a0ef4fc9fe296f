#include "tracking/tracker.hpp"

#include <algorithm>

#include <catch2/catch.hpp>

#include "tracking/detections.hpp"
#include "tracking/hearing.hpp"
#include "tracking/ping_intervals.hpp"
#include "tracking/recording.hpp"
#include "trial.hpp"

using namespace lutra;
using namespace lutra::tracking;
using namespace lutra::tracking::test;

namespace {

// These clocks are all right, so none may be doubted.
std::vector<Fix> track(const std::vector<Arrival>& arrivals, const Settings& settings,
                       const RecordingOptions& options = {}) {
  Tracks tracks = track_recording(arrivals, [&](double) { return settings; }, Clocks::of_boats, options);
  CHECK(tracks.doubts.empty());
  return std::move(tracks.fixes);
}

std::vector<Fix> feed(Tracker& tracker, const std::vector<Arrival>& arrivals) {
  for (const Arrival& arrival : arrivals) tracker.add(arrival);
  return tracker.update();
}

std::vector<Gap> gaps_of(const std::vector<double>& lengths_s) {
  std::vector<Gap> gaps;
  gaps.reserve(lengths_s.size());
  for (const double length_s : lengths_s) gaps.push_back({length_s, 0.03});
  return gaps;
}

constexpr world::Fish::Habits resting{.resting_share = 1};

}  // namespace

TEST_CASE("hearing falls with range and with the propellers' speed", "[tracking]") {
  CHECK(chance_of_hearing(430) == Approx(0.5));
  CHECK(chance_of_hearing(129, -300) == Approx(0.5));
  CHECK(chance_of_hearing(1, 331) == 0);
  for (int range_m = 0; range_m < 800; range_m += 40) {
    for (int rpm = 0; rpm < 400; rpm += 10) {
      REQUIRE(chance_of_hearing(range_m, rpm + 10) <= chance_of_hearing(range_m, rpm));
      REQUIRE(chance_of_hearing(range_m + 40, rpm) <= chance_of_hearing(range_m, rpm));
    }
  }
}

TEST_CASE("a period is found through missed and false pings, and not in random intervals", "[tracking]") {
  for (const auto& lengths_s : std::vector<std::vector<double>>{
           {10.01, 9.99, 10, 10}, {30, 20.01, 49.99, 20, 70}, {10, 2.9, 7.1, 10, 20, 10, 10, 10}}) {
    const Intervals found = find_intervals(gaps_of(lengths_s));
    CHECK(found.is_regular());
    CHECK(found.shortest_s == Approx(10).margin(0.01));
  }
  CHECK(find_intervals(gaps_of({10, 10})).longest_s == 0);

  Random random{1};
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<double> lengths_s(30);
    for (double& length_s : lengths_s)
      length_s = random.uniform(8, 12) + (random.uniform() < 0.1 ? random.uniform(8, 12) : 0);
    const Intervals found = find_intervals(gaps_of(lengths_s));
    REQUIRE(found.shortest_s == Approx(8).margin(1.2));
    REQUIRE(found.longest_s == Approx(12).margin(1.2));
  }
}

TEST_CASE("three moving boats follow a fish through echoes, and know how well", "[tracking]") {
  // Random, regular, and regular with a poor clock.
  const double spread_s = GENERATE(3, 0, 0.008);
  Errors causal;
  Errors smoothed;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    Trial trial{seed};
    trial.interval_s = {10 - spread_s, 10 + spread_s};
    trial.echo_share = 0.1;
    const auto arrivals = trial.follow(280);
    causal.add(trial, track(arrivals, boat_settings));
    smoothed.add(trial, track(arrivals, boat_settings, {.smooths = true}));
  }
  CHECK(causal.all_m.size() == Approx(840).margin(3));
  CHECK(causal.quantile_m(0.5) < 1);
  CHECK(causal.quantile_m(0.95) < 5);
  CHECK(causal.inside_share() == Approx(0.86).margin(0.08));
  CHECK(smoothed.all_m.size() == causal.all_m.size());
  CHECK(smoothed.quantile_m(0.95) < 0.8 * causal.quantile_m(0.95));
}

TEST_CASE("a resting fish is not placed more surely than the boats are", "[tracking]") {
  Trial trial{1};
  const auto arrivals = trial.follow(280);
  const auto surest_m = [&](const Settings& settings) {
    return std::ranges::min(track(arrivals, settings), {}, &Fix::sigma_m).sigma_m;
  };
  Settings surveyed = boat_settings;
  surveyed.least_sigma_m = 0;
  CHECK(surest_m(surveyed) < 0.25);
  CHECK(surest_m(boat_settings) == Approx(0.28));
}

TEST_CASE("a fix never depends on later pings", "[tracking]") {
  Trial trial{4};
  trial.interval_s = {10, 10};
  auto arrivals = trial.follow(30);
  const auto early = track(arrivals, boat_settings);
  std::ranges::copy(trial.follow(30), std::back_inserter(arrivals));
  const auto whole = track(arrivals, boat_settings);
  REQUIRE(early.size() == 30);
  for (std::size_t i = 0; i < early.size(); ++i) REQUIRE((early[i].place_m - whole[i].place_m).length() == 0);
}

TEST_CASE("pings that only two boats hear carry the track", "[tracking]") {
  Errors errors;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    Trial trial{seed};
    auto arrivals = trial.follow(150, 1);
    std::erase_if(arrivals, [index = 0](const Arrival& each) mutable { return index++ / 3 % 3 == int(each.receiver); });
    const auto fixes = track(arrivals, boat_settings);
    REQUIRE(std::ranges::count(fixes, 2, &Fix::receivers) == 150);
    errors.add(trial, fixes);
  }
  CHECK(errors.quantile_m(0.5) < 2);
  CHECK(errors.inside_share() > 0.75);
}

TEST_CASE("arrivals that come late, twice and out of order give the same fix", "[tracking]") {
  Trial trial{5};
  auto arrivals = trial.follow(20);
  Tracker orderly{boat_settings};
  const Fix expected = feed(orderly, arrivals).back();

  Tracker muddled{boat_settings};
  std::ranges::stable_sort(arrivals, std::greater{}, &Arrival::receiver);
  std::reverse(arrivals.begin() + 25, arrivals.end());
  Fix last;
  for (Arrival arrival : arrivals) {
    for (const Fix& fix : feed(muddled, {arrival})) {
      REQUIRE(fix.time_s > last.time_s - 1);
      last = fix;
    }
    REQUIRE(feed(muddled, {arrival}).empty());
    arrival.time_s += 0.04;
    REQUIRE(feed(muddled, {arrival}).empty());
  }
  CHECK((last.place_m - expected.place_m).length() < 1e-6);
}

TEST_CASE("receivers in a line leave a mirror in doubt until one moves off it", "[tracking]") {
  Trial trial{6, resting};
  trial.echo_share = 0;
  Tracker tracker{boat_settings};
  const auto listen = [&](double middle_north_m) {
    std::vector<Arrival> arrivals;
    for (int i = 0; i < 6; ++i) {
      trial.ping();
      for (const auto& [boat, place_m] : {std::pair{0, NorthEast{50, -70}}, {1, {middle_north_m, 10}}, {2, {50, 80}}})
        arrivals.push_back(trial.heard_at(boat, place_m));
      for (Arrival& each : arrivals) each.place_m.north = std::round(each.place_m.north / 10) * 10;
    }
    return feed(tracker, arrivals).back();
  };
  const Fix torn = listen(50);
  CHECK(torn.sigma_m > 20);
  CHECK(trial.error_m(torn) < 2.5 * torn.sigma_m);
  const Fix settled = listen(80);
  CHECK(settled.sigma_m < 3);
  CHECK(trial.error_m(settled) < 4);
}

TEST_CASE("a tag that turns up elsewhere is found again", "[tracking]") {
  Trial trial{7};
  auto arrivals = trial.follow(30);
  const NorthEast jump_m = GENERATE(NorthEast{70, 0}, NorthEast{-3000, 900});
  for (Arrival& each : arrivals) each.place_m = each.place_m + jump_m;
  std::ranges::copy(trial.follow(8), std::back_inserter(arrivals));
  CHECK(trial.error_m(track(arrivals, boat_settings).back()) < 4);
}

TEST_CASE("one boat that moves round its own estimate places a resting tag in 20 pings", "[tracking]") {
  const bool is_regular = GENERATE(true, false);
  Errors errors;
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    Trial trial{seed, resting};
    trial.interval_s = is_regular ? world::Between{30.0006, 30.0006} : world::Between{80, 110};
    Tracker tracker{boat_settings};
    NorthEast boat_m = NorthEast::polar(250, static_cast<double>(seed));
    Fix fix{.place_m = boat_m, .sigma_m = 100};
    for (int heard = 0; heard < 20; ++heard) {
      trial.ping();
      for (const Fix& each : feed(tracker, {trial.heard_at(1, boat_m)})) fix = each;
      const double radius_m = std::clamp(0.6 * fix.sigma_m, 15.0, 150.0);
      const NorthEast way_m = fix.place_m + NorthEast::polar(radius_m, 2 * pi / 3 * heard) - boat_m;
      boat_m = boat_m + way_m * std::min(1.0, 2 * trial.interval_s.low / way_m.length());
    }
    errors.add(trial, {fix});
    CHECK(fix.intervals.is_regular() == is_regular);
  }
  // By strength alone it now and then sets off the wrong way, and needs more pings.
  CHECK(errors.quantile_m(is_regular ? 0.9 : 0.8) < (is_regular ? 3 : 20));
  CHECK(errors.inside_share() >= 0.8);
}

TEST_CASE("silence pushes the estimate away from where a quiet boat heard nothing", "[tracking]") {
  const auto estimate_north_m = [](std::optional<double> rpm) {
    Tracker tracker{boat_settings};
    tracker.log.receiver = 2;
    for (int second = 0; second < 100 && rpm; ++second) tracker.log.add({1.0 * second, {400, 0}, *rpm});
    std::vector<Arrival> arrivals;
    for (int i = 1; i < 9; ++i) arrivals.push_back({.tag = 7, .receiver = 1, .time_s = 10.0 * i + i * i % 3});
    return feed(tracker, arrivals).back().place_m.north;
  };
  CHECK(estimate_north_m(0) < -80);
  CHECK(estimate_north_m(900) == Approx(estimate_north_m(std::nullopt)).margin(1));
}

TEST_CASE("a flood of false ids raises no track and costs no real one", "[tracking]") {
  Trial trial{8};
  Tracker tracker{boat_settings};
  feed(tracker, trial.follow(10));
  for (TagId tag = 100; tag < 1100; ++tag)
    REQUIRE(feed(tracker, {{.tag = tag, .receiver = 1, .time_s = trial.time_s + 1}}).empty());
  CHECK(
      feed(tracker, {{.tag = 9, .time_s = 50, .tag_depth_m = 3}, {.tag = 9, .time_s = 90, .tag_depth_m = 70}}).empty());
  CHECK(
      feed(tracker, {{.tag = 8, .time_s = 50, .tag_depth_m = 3}, {.tag = 8, .time_s = 90, .tag_depth_m = 4}}).size() ==
      2);
  CHECK(tracker.tag_count() == 2);
  CHECK(feed(tracker, trial.follow(1)).at(0).intervals.longest_s > 0);
}

TEST_CASE("a receiver whose clock is not known does not spoil the fix", "[tracking]") {
  Trial trial{9};
  trial.interval_s = {10, 10};
  auto arrivals = trial.follow(100, 1);
  for (Arrival& each : arrivals) {
    if (each.receiver != 1 || each.time_s < 300) continue;
    each.time_s -= 0.9;
    each.clock_error_s = HUGE_VAL;
  }
  Errors errors;
  errors.add(trial, track(arrivals, boat_settings));
  CHECK(errors.all_m.size() == 100);
  CHECK(errors.quantile_m(0.5) < 2);
}

TEST_CASE("nonsense gives fixes that are numbers", "[tracking]") {
  Random random{GENERATE(range<std::uint64_t>(1, 9))};
  const auto any = [&](double most) { return random.uniform() < 0.3 ? 0 : std::pow(most, random.uniform(-0.3, 1)); };
  std::vector<Arrival> arrivals;
  double time_s = 0;
  for (int i = 0; i < 100; ++i) {
    time_s += random.uniform() < 0.7 ? random.uniform(0, 0.05) : any(1e9);
    arrivals.push_back({.receiver = static_cast<ReceiverId>(random.next() % 6),
                        .time_s = time_s,
                        .place_m = {any(1e8), any(1e3)},
                        .clock_error_s = any(10) / 100,
                        .tag_depth_m = any(1e4),
                        .snr_db = any(255)});
  }
  const auto fixes = track(arrivals, {}, {.smooths = GENERATE(false, true), .believes_every_tag = true});
  REQUIRE(fixes.size() > 10);
  for (const Fix& fix : fixes) REQUIRE((std::isfinite(fix.time_s + fix.place_m.length()) && fix.sigma_m > 0));
}
