#include <catch2/catch.hpp>

#include "support/chase.hpp"
#include "support/pack.hpp"

using namespace lutra;
using namespace lutra::test;
using chart::Point;
using hunt::Phase;

namespace {

constexpr chart::Box fjord_head{{-500, 1200}, {400, 2150}};
constexpr chart::Box mid_fjord{{-100, -700}, {400, 300}};

chart::Points near_fjord_head() { return {{0, 1560}, {40, 1560}, {80, 1560}}; }

Chase::Fish smolt_at(Point place) { return {.place = place, .turning_rad = 0.8, .seaward_rad = -pi / 2}; }

Chase::Fish wanderer_at(Point place) {
  return {.place = place,
          .slowest_mps = 0.2,
          .fastest_mps = 0.5,
          .turning_rad = 1.2,
          .resting_share = 0.25,
          .is_carried = false};
}

}  // namespace

TEST_CASE("three boats keep up with a smolt that has a slow tag, with the current or against it", "[pursuit]") {
  const int seed = GENERATE(1, 2);
  Chase chase{Pack::planner(), static_cast<std::uint64_t>(seed)};
  chase.current_mps = {0, seed == 1 ? -0.4 : 0.3};
  chase.keeps_whole_seconds = true;
  chase.fish = {smolt_at({100, 1850})};
  chase.start(fjord_head, near_fjord_head());
  chase.run(3000);
  REQUIRE(chase.fish[0].pings > 25);
  CHECK(chase.fish[0].tracked_share() >= 0.85);
  CHECK(chase.fish[0].median_error_m() <= 2);
  CHECK(chase.least_room_m > routing::RouteRules{}.limits.margin_m);
}

TEST_CASE("the boats creep through pings to keep up with a fish that stems the current", "[pursuit]") {
  Chase chase{Pack::planner(), 1};
  chase.current_mps = {0, 0.4};
  chase.fish = {{.place = {0, 1600}, .slowest_mps = 0.6, .fastest_mps = 0.7, .turning_rad = 0.1, .is_carried = false}};
  chase.fish[0].seaward_rad = -pi / 2;
  chase.start(fjord_head, near_fjord_head());
  chase.run(2400);
  CHECK(chase.fish[0].tracked_share() >= 0.75);
  for (const Chase::Boat& boat : chase.boats) CHECK(boat.crept_s > 300);
}

TEST_CASE("a fish is found and followed though it is heard at a third of the believed range", "[pursuit]") {
  Chase chase{Pack::planner(), 1};
  chase.range_m = 150;
  chase.score_after_s = 1200;
  chase.fish = {wanderer_at({330, 200})};
  chase.start(mid_fjord, {{-350, -160}, {-350, -120}, {-350, -80}});
  chase.run(4500);
  REQUIRE(chase.fish[0].pings > 15);
  CHECK(chase.fish[0].tracked_share() >= 0.8);
}

TEST_CASE("when a boat dies, the two others go on placing a fast tag that pings at random", "[pursuit]") {
  constexpr std::uint64_t seeds = 6;
  double mean_share = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    Chase chase{Pack::planner(), seed};
    chase.shortest_interval_s = 7;
    chase.longest_interval_s = 13;
    chase.fish = {wanderer_at({0, -300})};
    chase.start(mid_fjord, {{-90, -330}, {-90, -300}, {-90, -270}});
    chase.run(500);
    chase.boats.front().is_dead = true;
    chase.run(1300);
    mean_share += chase.fish[0].tracked_share() / seeds;
  }
  CHECK(mean_share >= 0.9);
}

TEST_CASE("the formation takes in all the wanted fish that keep together", "[pursuit]") {
  Chase chase{Pack::planner(), 1};
  chase.keeps_whole_seconds = true;
  chase.fish.assign(3, smolt_at({100, 1850}));
  for (Chase::Fish& fish : chase.fish) fish.school_m = 150;
  chase.start(fjord_head, near_fjord_head());
  chase.run(2700);
  for (const Chase::Fish& fish : chase.fish) CHECK(fish.median_error_m() <= 5);
}

TEST_CASE("a fish that falls silent is known to be lost before the time-out, and is sought downstream", "[pursuit]") {
  int found_again = 0;
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    CAPTURE(seed);
    Chase chase{Pack::planner(), seed};
    chase.current_mps = {0, -0.4};
    chase.shortest_interval_s = 7;
    chase.longest_interval_s = 13;
    chase.fish = {smolt_at({0, 1700})};
    chase.fish[0].turning_rad = 0.2;
    chase.start(fjord_head, near_fjord_head());
    chase.run(500);
    REQUIRE(chase.all_are(Phase::formation));
    chase.fish[0].is_sending = false;
    const Point lost_at = chase.fish[0].place;
    CHECK_FALSE(chase.run_until(40, [&] { return chase.all_are(Phase::lost); }));
    CHECK(chase.run_until(150, [&] { return chase.all_are(Phase::lost); }));
    chase.run(700);
    if ((chase.fish[0].place - lost_at).length() < 600) continue;
    chase.fish[0].is_sending = true;
    if (chase.run_until(1800, [&] { return chase.all_are(Phase::formation); })) ++found_again;
  }
  // The fish is over 600 m away by then, and still going, so it is not always found.
  CHECK(found_again >= 4);
}
