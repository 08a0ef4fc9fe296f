#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "routing/shallow_water_detector.hpp"

using namespace lutra;
using routing::ShallowWaterDetector;

namespace {

// A boat that sails north at 2 m/s.
struct Survey {
  // The number of the reading that stops the boat, from 1; or 0.
  int sound(const std::vector<double>& depths_m) {
    int number = 0;
    for (const double depth_m : depths_m) {
      ++number;
      ++seconds;
      if (detector.hear({depth_m, {2.0 * seconds, 0}, Instant{} + seconds * 1s}, situation)) return number;
    }
    return 0;
  }

  ShallowWaterDetector detector;
  ShallowWaterDetector::Situation situation{.look_ahead_s = 3};
  int seconds = 0;
};

}  // namespace

TEST_CASE("the sounder's readings stop a boat only when the sea bed really rises") {
  const auto [depths_m, stop] = GENERATE(table<std::vector<double>, int>({
      {{6, 5.5, 5.1, 4.9, 4.7, 4.5}, 5},  // A gentle slope.
      {{3, 3, 3, 3}, 3},                  // A ledge.
      {{18, 15, 12, 9, 6}, 4},            // A steep slope, long before the limit.
      {{0.4, 20, 20, 0.5, 0.4, 20}, 0},   // Fish and bubbles.
      {{7, 7, 7, 7}, 0},                  // A ledge that is deep enough.
      {{19, 18, 17, 16, 15, 14, 14}, 0},
  }));
  CAPTURE(depths_m);
  Survey survey;
  survey.sound({20, 20, 20});
  CHECK(survey.sound(depths_m) == stop);
}

TEST_CASE("a sounder that gives wild readings stops nothing") {
  Random random{GENERATE(range<std::uint64_t>(1, 11))};
  Survey survey;
  survey.sound({20, 20, 20});
  std::vector<double> depths_m(600);
  std::ranges::generate(depths_m, [&] { return random.uniform(0.1, 40); });
  CHECK(survey.sound(depths_m) == 0);
}

TEST_CASE("shallows that the chart shows are no news") {
  Survey survey;
  survey.sound({20, 20, 20});
  survey.situation.charted_depth_m = 1;
  CHECK(survey.sound({3, 3, 3, 3}) == 0);
  CHECK(survey.sound({0.8, 0.8, 0.8}) == 3);
}

TEST_CASE("a boat that has restarted at sea may still enter the shallows round its home") {
  Survey survey;
  // The boat has sounded the last of these homes, and found it deep.
  const auto [home_m, stop] = GENERATE(table<double, int>({{100, 0}, {1000, 3}, {0, 3}}));
  survey.detector.set_home({home_m, 0});
  survey.sound({20, 20, 20});
  CHECK(survey.sound({3, 3, 3, 3}) == stop);
}
