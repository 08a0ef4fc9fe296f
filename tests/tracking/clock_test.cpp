#include <functional>

#include "tracking/recording.hpp"
#include "tracking/tracker.hpp"
#include "trial.hpp"

using namespace lutra;
using namespace lutra::tracking;
using namespace lutra::tracking::test;

namespace {

// The error of the clock of receiver 1, by the time.
using Fault = std::function<double(double time_s)>;

Fault step_of(double step_s) {
  return [step_s](double time_s) { return time_s > 400 ? step_s : 0; };
}

// A ring of receivers that keeps with the fish, so that the geometry is good throughout.
std::vector<Arrival> hear(Trial& trial, int receivers, const Fault& fault, int pings = 80) {
  std::vector<Arrival> arrivals;
  for (int i = 0; i < pings; ++i) {
    trial.ping();
    trial.centre_m = trial.centre_m + (trial.place_m() - trial.centre_m) * 0.1;
    for (int receiver = 0; receiver < receivers; ++receiver) {
      Arrival& arrival = arrivals.emplace_back(
          trial.heard_at(receiver, trial.centre_m + NorthEast::polar(90, receiver * 2 * pi / receivers)));
      if (receiver == 1) arrival.time_s += fault(trial.time_s);
    }
  }
  return arrivals;
}

Tracks track_checked(const std::vector<Arrival>& arrivals, Clocks clocks = Clocks::of_moorings,
                     const RecordingOptions& options = {}) {
  return track_recording(arrivals, [](double) { return boat_settings; }, clocks, options);
}

bool blames_only_the_second(const std::vector<ClockDoubt>& doubts) {
  return !doubts.empty() &&
         std::ranges::all_of(doubts, [](const ClockDoubt& each) { return each.suspects == std::vector{1U}; });
}

std::ptrdiff_t count_false_fixes(const Trial& trial, const std::vector<Fix>& fixes) {
  return std::ranges::count_if(fixes, [&](const Fix& fix) { return trial.error_m(fix) > 5 + 4 * fix.sigma_m; });
}

}  // namespace

TEST_CASE("a step in one of three clocks is named, and the fixes say how vague they are", "[tracking][clocks]") {
  Trial trial{GENERATE(1U, 2U)};
  const double step_s = GENERATE(0.03, -0.03, 0.2, -5.0, 203.0);
  CAPTURE(step_s);
  const Tracks tracks = track_checked(hear(trial, 3, step_of(step_s)));
  CHECK(blames_only_the_second(tracks.doubts));
  CHECK(tracks.fixes.size() == 80);
  CHECK(count_false_fixes(trial, tracks.fixes) == 0);
}

TEST_CASE("a step that a slow tag could have swum widens sigma, whether it spoils the clock or mends it",
          "[tracking][clocks]") {
  Trial trial{GENERATE(1U, 2U), {.resting_share = 1}};
  const double step_s = GENERATE(0.03, -0.03);
  const bool mends = GENERATE(false, true);
  CAPTURE(step_s, mends);
  const Fault fault = [&](double time_s) { return (time_s > 1000) != mends ? step_s : 0; };
  std::vector<Arrival> arrivals = hear(trial, 3, fault, 360);
  // Every sixth ping is one a minute.
  std::erase_if(arrivals, [index = 0](const Arrival&) mutable { return index++ / 3 % 6 != 0; });
  const Tracks tracks = track_checked(arrivals);
  CHECK(tracks.doubts.empty());
  CHECK(blames_only_the_second(tracks.possible_steps));
  CHECK(count_false_fixes(trial, tracks.fixes) == 0);
}

TEST_CASE("among six receivers, a clock that is off or drifts is left out and the track is right",
          "[tracking][clocks]") {
  Trial trial{3};
  const Fault fault = GENERATE(Fault{[](double) { return -0.008; }}, Fault{[](double) { return 0.03; }},
                               Fault{[](double time_s) { return 25e-6 * time_s; }}, step_of(-0.006));
  const Tracks tracks = track_checked(hear(trial, 6, fault));
  CHECK(blames_only_the_second(tracks.doubts));
  Errors errors;
  errors.add(trial, tracks.fixes);
  CHECK(errors.quantile_m(0.9) < 1.5);
}

TEST_CASE("clocks that disagree are refused where the wrong one cannot be told", "[tracking][clocks]") {
  Trial trial{4};
  std::vector<Arrival> arrivals;
  SECTION("one of four is off from the start") {
    arrivals = hear(trial, 4, [](double) { return 0.02; });
  }
  SECTION("they were never synchronised") {
    arrivals = hear(trial, 6, step_of(0));
    for (Arrival& arrival : arrivals) arrival.time_s += 17.3 * arrival.receiver;
  }
  const Tracks tracks = track_checked(arrivals);
  CHECK(tracks.is_refused);
  CHECK(tracks.fixes.empty());
}

TEST_CASE("good clocks are not doubted for many echoes, a fast fish or pings that few hear", "[tracking][clocks]") {
  Trial trial{GENERATE(5U, 6U), {.speed_mps = {0.3, 1}}};
  trial.echo_share = 0.12;
  std::vector<Arrival> arrivals = hear(trial, GENERATE(3, 4, 6), step_of(0), 300);
  const double heard_share = GENERATE(0.15, 0.9);
  std::erase_if(arrivals, [&](const Arrival&) { return trial.random.uniform() > heard_share; });
  CHECK(track_checked(arrivals).doubts.empty());
}

TEST_CASE("a fish that rests and swims seldom passes for a possible step", "[tracking][clocks]") {
  int doubted = 0;
  for (unsigned seed = 1; seed <= 20; ++seed) {
    Trial trial{seed};
    doubted += track_checked(hear(trial, 3, step_of(0), 120)).possible_steps.empty() ? 0 : 1;
  }
  CHECK(doubted <= 2);
}

TEST_CASE("a clock that may drift within its bound gives a sigma that allows for it", "[tracking][clocks]") {
  Trial trial{7, {.resting_share = 1}};
  std::vector<Arrival> arrivals = hear(trial, 3, [](double time_s) { return 20e-6 * time_s; }, 60);
  for (Arrival& arrival : arrivals) arrival.clock_error_s = arrival.receiver == 1 ? 30e-6 * arrival.time_s : 0;
  const Tracks tracks = track_checked(arrivals, Clocks::of_boats, {.smooths = GENERATE(false, true)});
  CHECK(tracks.doubts.empty());
  Errors errors;
  errors.add(trial, tracks.fixes);
  CHECK(errors.inside_share() > 0.8);
}

TEST_CASE("a boat whose clock is a guess, and seconds off, makes no pings of its own", "[tracking][clocks]") {
  Trial trial{8};
  std::vector<Arrival> arrivals = hear(trial, 3, step_of(-5));
  for (Arrival& arrival : arrivals) arrival.clock_error_s = arrival.receiver == 1 ? HUGE_VAL : 0;
  const Tracks tracks = track_checked(arrivals, Clocks::of_boats);
  CHECK(tracks.fixes.size() == 80);
  CHECK(count_false_fixes(trial, tracks.fixes) == 0);
}

TEST_CASE("aboard, a clock that steps is soon found, and is trusted again after two hours", "[tracking][clocks]") {
  Trial trial{1};
  Tracker tracker{boat_settings};
  std::vector<ClockDoubt> doubts;
  tracker.on_doubt = [&](const ClockDoubt& doubt) { doubts.push_back(doubt); };
  const Fault fault = step_of(GENERATE(0.03, 4.0));
  std::vector<Fix> later;
  while (trial.time_s < 800) {
    for (const Arrival& arrival : hear(trial, 3, fault, 1)) tracker.add(arrival);
    const std::vector<Fix> fixes = tracker.update();
    if (trial.time_s > 560) std::ranges::copy(fixes, std::back_inserter(later));
  }
  CHECK(doubts.size() == 1);
  CHECK(blames_only_the_second(doubts));
  CHECK(later.size() > 20);
  CHECK(count_false_fixes(trial, later) == 0);
  CHECK(tracker.distrusted(7000) == std::vector{1U});
  CHECK(tracker.distrusted(8000).empty());
}

TEST_CASE("a wrong clock is doubted at a time when its receiver heard the tag", "[tracking][clocks]") {
  // Three days of pings, of which receiver 1 misses the second. A doubt on that day would leave all its arrivals
  // timed, and tracking would find the same doubt again for ever.
  std::vector<Arrival> arrivals;
  for (int ping = 0; ping < 24; ++ping) {
    const int day = (ping + 6) / 12;
    for (ReceiverId receiver = 0; receiver < 6; ++receiver) {
      if (receiver == 1 && day == 1) continue;
      const double time_s = 86400.0 * day + 10 * ping + 90 / boat_settings.sound_speed_mps;
      arrivals.push_back({.receiver = receiver,
                          .time_s = receiver == 1 ? time_s - 0.02 : time_s,
                          .place_m = NorthEast::polar(90, receiver * pi / 3),
                          .tag_depth_m = 0});
    }
  }
  std::ranges::stable_sort(arrivals, {}, &Arrival::time_s);
  const std::vector<ClockDoubt> doubts = check_clocks(arrivals, std::vector<Fix>(1), boat_settings);
  REQUIRE(blames_only_the_second(doubts));
  for (const ClockDoubt& doubt : doubts) REQUIRE(std::abs(doubt.time_s - 86400) > 86000);
  CHECK_FALSE(track_checked(arrivals, Clocks::of_boats).fixes.empty());
}
