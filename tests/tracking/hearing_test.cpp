#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "tracking/hearing_learner.hpp"

namespace lutra::tracking {
namespace {

// Boats that hop round the place where a fish was last heard or located. Their hearing falls off by another curve than
// the learner's.
struct Listeners {
  static constexpr Position middle = Position::from_degrees(63.4, 10.4);

  Listeners(std::size_t count, std::uint64_t seed) : boats(count), places_m(count), known(count), random{seed} {
    for (HearingLearner& boat : boats) boat.trials.given_intervals = [](const auto&) { return Intervals{30, 90}; };
  }

  void run(int seconds) {
    for (const double end_s = time_s + seconds; time_s < end_s; time_s += 1) {
      const auto second = static_cast<int>(time_s);
      if (second % 120 == 0) course_mps = NorthEast::polar(0.4, random.uniform(0, 2 * pi));
      fish_m = fish_m + course_mps;
      for (std::size_t i = 0; i < boats.size(); ++i) {
        if (second % 150 == 0) places_m[i] = found_m + NorthEast{random.normal(spread_m), random.normal(spread_m)};
        boats[i].listen(time_s, displaced(middle, places_m[i]), rpm);
        if (second % 60 == 0) boats[i].hear_noise(time_s, noise);
        if (second % 30 != 0) continue;
        known[i] = boats[i].update(time_s);
        for (HearingLearner& mate : boats) {
          if (&mate != &boats[i]) mate.hear(known[i], i, time_s);
        }
      }
      if (time_s >= ping_s) ping();
    }
  }

  void ping() {
    ping_s = time_s + std::floor(random.uniform(30, 91));
    bool is_heard = false;
    for (std::size_t i = 0; i < boats.size(); ++i) {
      const double chance = 0.97 * std::pow(0.5, std::pow((places_m[i] - fish_m).length() / range_m, 3));
      if (is_gone || i == deaf_boat || random.uniform() > chance) continue;
      is_heard = true;
      found_m = is_located ? fish_m : places_m[i];
      for (HearingLearner& boat : boats)
        boat.trials.hear({"S256", 1}, time_s, displaced(middle, places_m[i]), &boat == &boats[i]);
    }
    if (!is_heard || !is_located) return;
    const Position place = displaced(middle, fish_m);
    for (HearingLearner& boat : boats) {
      boat.trials.hear(imc::TagEstimate{
          .tag = "S256-1", .ping_time = time_s, .lat = place.lat_rad, .lon = place.lon_rad, .sigma = 3});
    }
  }

  double error(std::size_t boat = 0) const { return std::abs(std::log(known[boat].range / range_m)); }

  std::vector<HearingLearner> boats;
  std::vector<NorthEast> places_m;
  std::vector<imc::HearingRange> known;
  Random random;
  double range_m = 150;
  double spread_m = 120;
  double rpm = 0;
  int noise = 15;
  bool is_located = true;
  bool is_gone = false;
  std::size_t deaf_boat = 99;
  double time_s = 0;
  double ping_s = 100;
  NorthEast fish_m;
  NorthEast found_m;
  NorthEast course_mps;
};

TEST_CASE("with no evidence the hearing range is the one given", "[hearing]") {
  for (const double given_m : {20.0, 430.0, 3000.0}) {
    HearingLearner learner;
    learner.initial_range_m = given_m;
    const imc::HearingRange known = learner.update(0);
    CHECK(known.range == Approx(given_m));
    CHECK(known.doubt == Approx(HearingModel::initial_doubt));
    CHECK(HearingModel::of(known, 200).range_m() == Approx(200).epsilon(1e-4));
  }
  CHECK(HearingModel{}.chance(100, 200) == Approx(chance_of_hearing(100, 200)));
}

TEST_CASE("the hearing range is learnt with an honest doubt, alone and unlocated too", "[hearing]") {
  struct Case {
    std::size_t boats;
    bool is_located;
    double range_m;
    double most_error;
  };
  const Case tried = GENERATE(Case{3, true, 150, 0.15}, Case{3, true, 800, 0.15}, Case{3, false, 150, 0.3},
                              Case{1, true, 150, 0.3}, Case{1, false, 150, 0.9});
  constexpr int seeds = 6;
  double mean_error = 0;
  double mean_doubt = 0;
  int inside = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    Listeners fleet{tried.boats, static_cast<std::uint64_t>(seed)};
    fleet.is_located = tried.is_located;
    fleet.range_m = tried.range_m;
    fleet.spread_m = 0.8 * tried.range_m;
    fleet.run(2400);
    mean_error += fleet.error() / seeds;
    mean_doubt += fleet.known[0].doubt / seeds;
    inside += fleet.error() < 2 * fleet.known[0].doubt ? 1 : 0;
  }
  CAPTURE(tried.boats, tried.is_located, tried.range_m, mean_doubt);
  CHECK(mean_error < tried.most_error);
  CHECK(mean_doubt < 2 * tried.most_error);
  CHECK(inside >= seeds - 1);
}

TEST_CASE("the learnt range follows a change, and fades to the one given", "[hearing]") {
  Listeners fleet{3, 1};
  fleet.range_m = 500;
  fleet.spread_m = 250;
  fleet.run(3600);
  fleet.range_m = 200;
  fleet.run(3600);
  CHECK(fleet.error() < 0.25);
  const imc::HearingRange later = fleet.boats[0].update(fleet.time_s + 48 * 3600);
  CHECK(later.range == Approx(430).epsilon(0.02));
  CHECK(later.doubt > 0.55);
}

TEST_CASE("a fish that leaves does not shorten the range", "[hearing]") {
  Listeners fleet{GENERATE(1U, 3U), 2};
  fleet.range_m = 430;
  fleet.run(900);
  const double before_m = fleet.known[0].range;
  fleet.is_gone = true;
  fleet.run(1200);
  CHECK(fleet.known[0].range > 0.85 * before_m);
}

TEST_CASE("a boat with a dead receiver does not shorten the others' range", "[hearing]") {
  Listeners fleet{3, 3};
  fleet.range_m = 430;
  fleet.spread_m = 250;
  fleet.deaf_boat = 2;
  fleet.run(3600);
  CHECK(fleet.error() < 0.25);
}

TEST_CASE("noise shortens the range at once, unless it is the boat's own", "[hearing]") {
  Listeners fleet{1, 4};
  fleet.is_gone = true;
  fleet.run(301);
  fleet.noise = 24;
  fleet.rpm = 200;
  fleet.run(600);
  CHECK(fleet.known[0].range == Approx(430).epsilon(0.05));
  fleet.rpm = 0;
  fleet.run(900);
  CHECK(fleet.known[0].range == Approx(215).epsilon(0.05));
}

TEST_CASE("a foretold ping counts as missed only if the boat could hear then", "[hearing]") {
  const auto odds_of_short_range = [](double noisy_s, double longest_s) {
    HearingTrials trials;
    trials.given_intervals = [=](const auto&) { return Intervals{longest_s / 3, longest_s}; };
    const Position away = displaced(Listeners::middle, {300, 0});
    for (int second = 0; second < 200; ++second)
      trials.listen(second, second < 110 ? Listeners::middle : away, second == noisy_s ? 400 : 0);
    trials.hear({"S256", 1}, 100, Listeners::middle, true);
    trials.hear(imc::PingForecast{.tag = "S256-1", .last_time = 100, .first_time = 135});
    HearingEvidence evidence;
    trials.judge(160, evidence);
    return evidence.ranges().values[12] / evidence.ranges().values[28];
  };
  CHECK(odds_of_short_range(150, 90) > 1.3);
  CHECK(odds_of_short_range(136, 90) == Approx(1).epsilon(0.01));
  // Nobody expects this tag, so one detection may be noise.
  CHECK(odds_of_short_range(150, 0) == 1);
}

}  // namespace
}  // namespace lutra::tracking
