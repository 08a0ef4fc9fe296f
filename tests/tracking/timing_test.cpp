#include <algorithm>

#include <catch2/catch.hpp>

#include "base/text_file.hpp"
#include "support/paths.hpp"
#include "tracking/ping_forecast.hpp"
#include "tracking/ping_intervals.hpp"
#include "tracking/recording.hpp"
#include "tracking/tracker.hpp"
#include "trial.hpp"

using namespace lutra;
using namespace lutra::tracking;
using namespace lutra::tracking::test;

namespace {

constexpr world::Fish::Habits at_rest{.resting_share = 1};

Trial slow_trial(std::uint64_t seed, const world::Fish::Habits& habits = {}) {
  Trial trial{seed, habits};
  trial.interval_s = {30, 90};
  trial.second_s = 1 + trial.random.uniform(-40e-6, 40e-6);
  return trial;
}

std::vector<Fix> fixes_of(const std::vector<Arrival>& arrivals, const Settings& settings = boat_settings,
                          bool smooths = false) {
  return track_recording(arrivals, [&](double) { return settings; }, Clocks::of_boats, {.smooths = smooths}).fixes;
}

// Boats that circle the fish, and lag behind it, each of which hears nine pings in ten.
std::vector<Arrival> circle(Trial& trial, int pings, ReceiverId boats, double turn_radps = 0.01) {
  std::vector<Arrival> arrivals;
  for (int i = 0; i < pings; ++i) {
    trial.ping();
    trial.centre_m = trial.centre_m + (trial.place_m() + NorthEast{20, 10} - trial.centre_m) * 0.4;
    for (ReceiverId boat = 0; boat < boats; ++boat) {
      const NorthEast boat_m = trial.centre_m + NorthEast::polar(70, boat * pi / 2 + turn_radps * trial.time_s);
      if (trial.random.uniform() < 0.9) arrivals.push_back(trial.heard_at(boat, boat_m));
    }
  }
  return arrivals;
}

std::vector<Fix> last_of(const std::vector<Fix>& fixes, std::ptrdiff_t count) {
  REQUIRE(std::ssize(fixes) >= count);
  return {fixes.end() - count, fixes.end()};
}

std::vector<double> random_list(std::uint64_t seed, std::size_t size) {
  Random random{seed};
  std::vector<double> intervals_s(size);
  for (double& each_s : intervals_s) each_s = std::round(random.uniform(30, 90));
  return intervals_s;
}

std::vector<Names> public_rows(const std::string& name) {
  std::vector<Names> rows;
  for (const std::string& line : split(read_file(lutra::test::public_data() / name), "\r\n"))
    rows.push_back(split(line));
  return rows;
}

}  // namespace

TEST_CASE("whole seconds show in a few gaps, and random gaps do not feign them", "[tracking][timing]") {
  CHECK(whole_second_evidence({{47.004, 0.05}, {131.99, 0.1}, {62.01, 0.06}}) > 5);
  CHECK(whole_second_evidence({{47.004, 0.05}, {13.4, 0.05}, {48.6, 0.06}, {71, 0.05}, {33.01, 0.05}}) > 3.5);
  // Neither a doubtful clock nor a day's silence says anything.
  CHECK(whole_second_evidence({{47, 1}, {86400, 0.05}}) == 0);

  Random random{1};
  int feigned = 0;
  int regular = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::vector<Gap> any;
    std::vector<Gap> whole;
    for (int i = 0; i < 4; ++i) {
      any.push_back({random.uniform(30, 90), 0.08});
      whole.push_back({std::round(random.uniform(7, 13)) + random.normal(0.002), 0.02});
    }
    feigned += whole_second_evidence(any) > 3.5 ? 1 : 0;
    regular += find_intervals(whole).is_regular() ? 1 : 0;
  }
  CHECK(feigned < 15);
  CHECK(regular < 15);
  // A whole period is not mistaken for a part of itself.
  CHECK(find_intervals({{9.988, 0.03}, {9.989, 0.03}, {9.989, 0.03}, {9.993, 0.03}}).shortest_s ==
        Approx(9.99).margin(0.01));
}

TEST_CASE("one boat places a resting tag that keeps whole seconds, also after a long silence", "[tracking][timing]") {
  Errors errors;
  Errors later;
  Errors smoothed;
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    Trial trial = slow_trial(seed, at_rest);
    auto arrivals = circle(trial, 30, 1);
    const auto fixes = fixes_of(arrivals);
    CHECK(fixes.back().intervals.are_whole_seconds);
    CHECK_FALSE(fixes.back().intervals.is_regular());
    errors.add(trial, last_of(fixes, 10));
    trial.time_s += 1500 * trial.second_s;
    std::ranges::copy(circle(trial, 8, 1), std::back_inserter(arrivals));
    later.add(trial, last_of(fixes_of(arrivals), 4));
    smoothed.add(trial, fixes_of(arrivals, boat_settings, true));
  }
  CHECK(errors.quantile_m(0.5) < 1);
  CHECK(errors.inside_share() > 0.8);
  CHECK(later.quantile_m(0.5) < 1.5);
  CHECK(smoothed.quantile_m(0.75) < 1.5);
}

TEST_CASE("whole seconds help two boats, and tags that keep none are not taken to", "[tracking][timing]") {
  Errors whole;
  Errors other;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    for (const bool keeps_seconds : {true, false}) {
      Trial trial = slow_trial(seed);
      if (!keeps_seconds) trial.second_s = 0;
      const auto fixes = last_of(fixes_of(circle(trial, 45, 2)), 35);
      CHECK(std::ranges::count(fixes, keeps_seconds, [](const Fix& fix) { return fix.intervals.are_whole_seconds; }) ==
            35);
      (keeps_seconds ? whole : other).add(trial, fixes);
    }
  }
  CHECK(whole.quantile_m(0.5) < 0.5 * other.quantile_m(0.5));
  CHECK(whole.inside_share() > 0.75);
  CHECK(other.inside_share() > 0.75);
}

TEST_CASE("a tag whose clock slips, or that stops keeping whole seconds, is not lost", "[tracking][timing]") {
  const bool stops = GENERATE(false, true);
  Trial trial = slow_trial(4);
  auto arrivals = trial.follow(25);
  const auto before = std::ssize(fixes_of(arrivals));
  trial.time_s += 0.37;
  if (stops) trial.second_s = 0;
  std::ranges::copy(trial.follow(40), std::back_inserter(arrivals));
  const auto fixes = fixes_of(arrivals);
  CHECK(fixes.back().intervals.are_whole_seconds != stops);
  Errors errors;
  errors.add(trial, {fixes.begin() + before, fixes.begin() + before + 10});
  CHECK(errors.quantile_m(0.5) < 2.5);
}

TEST_CASE("three boats hold a migrating fish, and know its velocity, with a wrong speed of sound",
          "[tracking][timing]") {
  Errors errors;
  double speed_share = 0;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    Trial trial = slow_trial(seed, {.speed_mps = {0.6, 1}, .resting_share = 0, .turning_rad = 0.25});
    std::vector<Arrival> arrivals;
    for (int i = 0; i < 50; ++i) {
      trial.ping();
      trial.centre_m = trial.centre_m + (trial.place_m() - trial.centre_m) * 0.7;
      for (ReceiverId boat = 0; boat < 3; ++boat) {
        if (trial.random.uniform() < 0.85)
          arrivals.push_back(trial.heard_at(boat, trial.centre_m + NorthEast::polar(80, boat * 2 * pi / 3)));
      }
    }
    Settings settings = boat_settings;
    settings.sound_speed_mps += 18;
    settings.hearing_range_m = 200;
    const auto fixes = last_of(fixes_of(arrivals, settings), 40);
    errors.add(trial, fixes);
    for (const Fix& fix : fixes) speed_share += fix.velocity_mps.length() / 0.8 / 120;
  }
  CHECK(errors.quantile_m(0.5) < 1.5);
  CHECK(errors.inside_share() > 0.75);
  CHECK(speed_share == Approx(1).margin(0.15));
}

TEST_CASE("late and fading arrivals are not taken for a swimming tag", "[tracking][timing]") {
  Errors errors;
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    Trial trial = slow_trial(seed, at_rest);
    trial.interval_s = {10, 10};
    auto arrivals = circle(trial, 150, 1, 0.004);
    double fade_db = 0;
    for (Arrival& each : arrivals) {
      each.time_s += trial.random.uniform() < 0.4 ? trial.random.uniform(0, 8) / sound_speed_mps : 0;
      *each.snr_db += fade_db = 0.95 * fade_db + trial.random.normal(2);
    }
    errors.add(trial, last_of(fixes_of(arrivals), 40));
  }
  CHECK(errors.quantile_m(0.5) < 4);
  CHECK(errors.inside_share() > 0.75);
}

TEST_CASE("data that count the pings are not a depth, but those of a dive are", "[tracking][timing]") {
  const auto is_counter = [](const std::vector<int>& counts) {
    CounterCheck check;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (counts[i] >= 0) check.add(10.0 * static_cast<double>(i), 0.392 * counts[i], {10, 10});
    }
    return check.is_counter();
  };
  CHECK(is_counter({252, 253, -1, 255, 0, -1, -1, 3}));
  CHECK(is_counter({7, -1, 9, 10, 11, 12}));
  CHECK_FALSE(is_counter({7, 8, 9, 10, 11, 11}));
  CHECK_FALSE(is_counter({7, 7, 8, 9, 10, 11, 12}));
  CHECK_FALSE(is_counter({7, 10, 13, 16, 19, 22}));
  CHECK_FALSE(is_counter({7, 8, 11, 13, 16, 18}));

  Trial trial{1, at_rest};
  trial.interval_s = {10, 10};
  auto arrivals = trial.follow(30);
  for (Arrival& each : arrivals) each.tag_depth_m = 0.392 * ((240 + std::lround(each.time_s / 10)) % 256);
  const Fix fix = fixes_of(arrivals).back();
  CHECK_FALSE(fix.depth_m);
  CHECK(trial.error_m(fix) < 1.5);
}

TEST_CASE("a tag below its sensor's range is not placed as if it were at the end of that", "[tracking][timing]") {
  Trial trial{GENERATE(1U, 2U, 3U), at_rest};
  const double depth_m = GENERATE(101, 200);
  std::vector<Arrival> arrivals;
  for (int i = 0; i < 20; ++i) {
    trial.ping();
    trial.truth.at(trial.time_s).depth_m = depth_m;
    for (ReceiverId boat = 0; boat < 3; ++boat) {
      const NorthEast boat_m = trial.place_m() + NorthEast{70, 0} + NorthEast::polar(130, boat * 2 * pi / 3);
      Arrival& arrival = arrivals.emplace_back(trial.heard_at(boat, boat_m));
      arrival.tag_depth_m = 100;
      arrival.may_be_deeper = true;
    }
  }
  const Fix fix = fixes_of(arrivals).back();
  CHECK(trial.error_m(fix) < 2 * fix.sigma_m);
  CHECK(fix.sigma_m < 20);
}

TEST_CASE("three moorings do not hide a mirror solution", "[tracking][timing]") {
  Trial trial{1, at_rest};
  trial.echo_share = 0;
  const std::array<NorthEast, 3> moorings_m{{{32, 80}, {-34, -100}, {59, 94}}};
  std::vector<Arrival> arrivals;
  for (int i = 0; i < 20; ++i) {
    trial.ping();
    for (ReceiverId receiver = 0; receiver < 3; ++receiver) {
      Arrival& arrival = arrivals.emplace_back(trial.heard_at(receiver, moorings_m.at(receiver)));
      arrival.place_m = moorings_m.at(receiver);
      arrival.snr_db.reset();
    }
  }
  for (const Fix& fix : last_of(fixes_of(arrivals, {}, GENERATE(false, true)), 18))
    REQUIRE(trial.error_m(fix) < 3.5 * fix.sigma_m);
}

TEST_CASE("a programmed list is locked onto through missed and false pings, and again after a slip",
          "[tracking][timing]") {
  const std::vector<double> intervals_s = random_list(1, GENERATE(100, 5000));
  IntervalList list{intervals_s};
  Random random{2};
  std::size_t index = intervals_s.size() - 20;
  double time_s = 1.8e9;
  // Returns how many of the pings that were heard had not been foretold.
  const auto hear = [&](int count) {
    int unforetold = 0;
    for (int heard = 0; heard < count;) {
      const double last_s = time_s;
      time_s += (1 + 30e-6) * intervals_s[index++ % intervals_s.size()];
      if (random.uniform() < 0.3) continue;
      const auto foretold_s = list.foretell(last_s + 5, 1);
      if (!foretold_s.empty() && std::abs(foretold_s.front() - time_s) < 0.3) {
        REQUIRE(list.is_locked());
      } else {
        ++unforetold;
      }
      list.hear(time_s + random.uniform(0, 0.2));
      ++heard;
    }
    return unforetold;
  };
  CHECK(hear(40) <= 5);
  list.hear(time_s + 11.3);
  CHECK(hear(10) == 0);
  for (const double end_s = time_s + 20'000; time_s < end_s;)
    time_s += (1 + 30e-6) * intervals_s[index++ % intervals_s.size()];
  CHECK(hear(5) == 0);
  index += 37;
  CHECK(hear(20) <= 5);
  time_s += 1234.4;
  CHECK(hear(20) <= 5);
}

TEST_CASE("another tag's list is not locked onto, and a bad one counts as none", "[tracking][timing]") {
  IntervalList list{random_list(1, 100)};
  double time_s = 0;
  int locked = 0;
  for (const double interval_s : random_list(2, 1000)) {
    list.hear(time_s += interval_s);
    locked += list.is_locked() ? 1 : 0;
  }
  CHECK(locked < 20);

  for (const auto& [intervals_s, locks] : std::vector<std::pair<std::vector<double>, bool>>{
           {{}, false}, {{40, 0}, false}, {{40, NAN}, false}, {{40, -40}, false}, {{40, 55, 40, 55}, true}}) {
    IntervalList other{intervals_s};
    for (const double each_s : {0, 40, 95, 135, 190}) other.hear(each_s);
    CHECK(other.is_locked() == locks);
  }
}

TEST_CASE("pings are foretold by the list or the period, and otherwise bounded", "[tracking][timing]") {
  const auto forecast_of = [](const Schedule& schedule, const std::vector<double>& times_s, double after_s) {
    Tracker tracker{boat_settings};
    tracker.schedule_of = [&](TagId) { return schedule; };
    for (const double time_s : times_s) {
      for (ReceiverId boat = 0; boat < 3; ++boat) {
        tracker.add({.receiver = boat,
                     .time_s = time_s + 100 / sound_speed_mps,
                     .place_m = NorthEast::polar(100, boat * 2 * pi / 3)});
      }
      tracker.update();
    }
    return tracker.find(0)->forecast(after_s).value();
  };
  const auto about = [](const std::vector<double>& times_s) { return Catch::Matchers::Approx(times_s).margin(0.02); };

  const Schedule listed{.intervals_s = {41, 77, 52, 88, 63, 35}};
  CHECK_THAT(forecast_of(listed, {100, 141, 270}, 0).times_s, about({358, 421, 456, 497}));
  CHECK_THAT(forecast_of(listed, {100, 141, 270}, 430).times_s, about({456, 497, 574, 626}));
  CHECK_THAT(forecast_of({}, {0, 20.3, 40.6, 81.2, 101.5}, 130).times_s, about({142.1, 162.4, 182.7, 203}));

  const PingForecast bounded = forecast_of({30, 90}, {100}, 0);
  CHECK(bounded.times_s.empty());
  CHECK(bounded.is_programmed);
  CHECK_THAT((std::vector{bounded.earliest_s, bounded.latest_s}), about({130, 190}));
  CHECK(forecast_of({}, {100}, 0).latest_s == 0);

  // The sheet is wrong.
  const PingForecast learnt = forecast_of({30, 90}, {0, 8.2, 20.9, 30.3, 41.7}, 0);
  CHECK_FALSE(learnt.is_programmed);
  CHECK(learnt.latest_s < 41.7 + 15);
}

TEST_CASE("the pings of a real tag in Lake Hald are foretold from its list", "[tracking][timing][.data]") {
  Schedule schedule;
  for (const Names& row : public_rows("telemetry/hald/intervals.csv")) {
    if (const auto interval_s = to_number(row.at(0))) schedule.intervals_s.push_back(*interval_s);
  }
  std::vector<double> arrivals_s;
  for (const Names& row : public_rows("telemetry/hald/arrivals.csv")) {
    if (const auto time_s = to_number(row.at(1))) arrivals_s.push_back(*time_s);
  }
  std::ranges::sort(arrivals_s);

  // The receivers' places are not known, so the list is given the first arrivals in place of the times of sending.
  IntervalList list{schedule.intervals_s};
  double last_s = 0;
  double heard = 0;
  double foretold = 0;
  for (const double time_s : arrivals_s) {
    if (time_s < last_s + 3) continue;
    // The forecast moves on to the next ping six seconds after one has been missed.
    const auto times_s = list.foretell(time_s - 6, 1);
    foretold += !times_s.empty() && std::abs(times_s.front() - time_s) <= 0.5 ? 1 : 0;
    ++heard;
    list.hear(last_s = time_s);
  }
  CHECK(heard == 1663);
  CHECK(foretold / heard > 0.99);
}

TEST_CASE("NTNU's one-boat recordings place their test tag", "[tracking][timing][.data]") {
  const auto [file, lat_deg, lon_deg] = GENERATE(table<std::string, double, double>(
      {{"forsim.csv", 63.333763, 10.072653}, {"20220303.csv", 63.333751, 10.072592}}));
  const Position fitted = Position::from_degrees(lat_deg, lon_deg);
  std::vector<Arrival> arrivals;
  for (const Names& row : public_rows("thelma/" + file)) {
    const auto number = [&](std::size_t column) { return to_number(row.at(column)).value(); };
    arrivals.push_back({.time_s = number(1) + number(2) / 1000,
                        .place_m = offset_between(fitted, Position::from_degrees(number(9), number(10))),
                        .receiver_depth_m = hydrophone_depth_m,
                        .tag_depth_m = number(5) * DepthFactors{}.usual_m,
                        .snr_db = number(6)});
  }
  std::vector<double> errors_m;
  double inside = 0;
  const Settings settings = GENERATE(Settings{boat_settings}, Settings{});
  for (const Fix& fix : fixes_of(arrivals, settings, GENERATE(false, true))) {
    errors_m.push_back(fix.place_m.length());
    // The two fits are 3.3 m apart, so neither is the truth to better than about a metre.
    inside += errors_m.back() <= 2 * std::hypot(fix.sigma_m, 1) ? 1 : 0;
  }
  INFO(file);
  CHECK(median_of(errors_m) < 5);
  CHECK(inside / static_cast<double>(errors_m.size()) > 0.75);
}
