#include "support/encounter.hpp"

using namespace lutra;
using namespace lutra::test;
using Catch::Contains;

namespace {

void check_kept_clear(Encounter& sea, std::initializer_list<int> finishing) {
  sea.run();
  INFO(sea.log_book);
  CHECK(sea.figures.at("near_misses") == 0);
  CHECK(sea.figures.at("least_boat_distance_m") > 12);
  for (const int boat : finishing) CHECK(sea.has_finished(boat));
}

}  // namespace

TEST_CASE("two boats that meet head-on both turn to starboard", "[collisions]") {
  const double offset_m = GENERATE(-4, 0, 4);
  Encounter sea{150};
  sea.boat({}, 0, {leg_to(200, 0, 2)}).boat({200, offset_m}, 180, {leg_to(0, offset_m, 2)});
  check_kept_clear(sea, {1, 2});
  CHECK(sea.farthest_east_m(1) > 4);
  CHECK(sea.farthest_west_m(1) < 3);
  CHECK(sea.farthest_west_m(2) + offset_m > 4);
  CHECK(sea.farthest_east_m(2) - offset_m < 3);
}

TEST_CASE("without the supervisor two boats do meet, and the figure says so", "[collisions]") {
  Encounter sea{100};
  sea.boat({}, 0, {leg_to(200, 0, 2)}).boat({200, 0}, 180, {leg_to(0, 0, 2)}).without_supervisor().run();
  CHECK(sea.figures.at("near_misses") == 1);
  CHECK(sea.figures.at("least_boat_distance_m") < 3);
}

TEST_CASE("of two crossing boats, the one with the other to starboard gives way", "[collisions]") {
  const double side = GENERATE(-1, 1);
  Encounter sea{180};
  sea.boat({}, 0, {leg_to(200, 0)}).boat({100, 100 * side}, -90 * side, {leg_to(100, -100 * side)});
  check_kept_clear(sea, {1, 2});
  CHECK(sea.has_given_way(1) == (side > 0));
  CHECK(sea.has_given_way(2) == (side < 0));
}

TEST_CASE("the boat that overtakes keeps clear", "[collisions]") {
  Encounter sea{200};
  sea.boat({}, 0, {leg_to(300, 0, 2)}).boat({50, 0}, 0, {leg_to(200, 0, 1)});
  check_kept_clear(sea, {1, 2});
  CHECK(sea.farthest_east_m(1) > 15);
  CHECK(std::max(sea.farthest_east_m(2), sea.farthest_west_m(2)) < 3);
}

TEST_CASE("a boat that drifts, armed or not, is gone round and need not stir", "[collisions]") {
  Encounter sea{170};
  sea.boat({}, 0, {leg_to(200, 0)}).boat({100, -15}, 0, GENERATE(Names{drift}, Names{}));
  sea.add("[World]\nCurrent = 0, 0.2");
  check_kept_clear(sea, {1});
  CHECK(sea.has_given_way(1));
  CHECK(sea.figure("thrust_time_s", 2) == 0);
}

TEST_CASE("boats that sail 20 m apart are left alone", "[collisions]") {
  Encounter sea{130};
  sea.boat({}, 0, {leg_to(200, 0, 2)}).boat({0, 20}, 0, {leg_to(200, 20, 2)}).boat({0, 40}, 0, {leg_to(200, 40, 2)});
  check_kept_clear(sea, {1, 2, 3});
  CHECK_THAT(sea.log_book, !Contains("giving way"));
}

TEST_CASE("three boats that all head for the same middle get past each other", "[collisions]") {
  Encounter sea{200};
  for (const double bearing_deg : {0, 120, 240}) {
    const NorthEast goal_m = NorthEast::polar(80, radians(bearing_deg));
    sea.boat(goal_m * -1, bearing_deg, {leg_to(goal_m.north, goal_m.east)});
  }
  sea.add(GENERATE("", "[Radio]\nRate = 20000\nDelay = 0.3\nLoss = 30"));
  check_kept_clear(sea, {1, 2, 3});
}

TEST_CASE("two boats that lie on each other's goals do not wait for ever", "[collisions]") {
  Encounter sea{200};
  sea.boat({}, 0, {leg_to(20, 0), leg_to(80, 0)}).boat({20, 0}, 180, {leg_to(0, 0), leg_to(-60, 0)});
  check_kept_clear(sea, {1, 2});
}

TEST_CASE("two boats that wait on either side of one waypoint both get there", "[collisions]") {
  Encounter sea{200};
  sea.boat({-14, 0}, 0, {leg_to(0, 0, 0.5), leg_to(0, 60)}).boat({14, 0}, 180, {leg_to(0, 0, 0.5), leg_to(0, -60)});
  check_kept_clear(sea, {1, 2});
}

TEST_CASE("a boat waits, and says so, while another lies on its waypoint", "[collisions]") {
  Encounter sea{280};
  sea.boat({}, 0, {leg_to(80, 0)}).boat({80, 0}, 0, {});
  check_kept_clear(sea, {});
  CHECK(sea.figure("last_thrust_s", 1) < 100);
  CHECK_THAT(sea.log_book, Contains("ntnu-otter-02 blocks the way") && !Contains("failed"));
}

TEST_CASE("a boat that died under way is avoided where it has drifted to", "[collisions]") {
  Encounter sea{480};
  sea.add("[World]\nCurrent = 0, 0.1");
  sea.boat({}, 0, {"IdleManeuver duration=200", leg_to(0, 25), leg_to(250, 25)})
      .boat({120, -45}, 90, {leg_to(120, 300)});
  sea.at(42, 2, "power off");
  check_kept_clear(sea, {1});
  CHECK(sea.has_given_way(1));
}

TEST_CASE("boats whose link has gone reckon on each other's legs", "[collisions]") {
  Encounter sea{300};
  sea.boat({}, 0, {leg_to(300, 0)}).boat({150, 150}, 270, {leg_to(150, -150)}).at(35, 1, "radio off");
  check_kept_clear(sea, {1, 2});
}

TEST_CASE("boats that know of each other only through the shore keep clear", "[collisions]") {
  Encounter sea{150};
  sea.boat({}, 0, {leg_to(200, 0, 2)}, false).boat({200, 0}, 180, {leg_to(0, 0, 2)}, false);
  sea.add("[Vessel lutra-shore]\n[Set all Link Peer lutra-shore]\nAddress = lutra-shore");
  sea.add("[Set lutra-shore Link Peer ntnu-otter-02]\nRole = vessel\n[Radio]\nDelay = 0.15\nLoss = 10");
  check_kept_clear(sea, {1, 2});
}

TEST_CASE("boats that are armed side by side stay so, and one can leave", "[collisions]") {
  Encounter sea{100};
  sea.boat({}, 0, {leg_to(80, 0)}).boat({0, 6}, 0, {drift}).run();
  CHECK(sea.has_finished(1));
  CHECK(sea.figure("thrust_time_s", 2) == 0);
}

TEST_CASE("three boats in the lane of a ferry clear it and each other", "[collisions]") {
  Encounter sea{280};
  sea.boat({0, 5}, 0, {drift}).boat({0, 30}, 0, {drift}).boat({0, 55}, 0, {drift}).ship({}, 0, 7, 220);
  check_kept_clear(sea, {});
  CHECK(sea.figures.at("least_ship_distance_m") > 90);
}
