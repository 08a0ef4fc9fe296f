#include <catch2/catch.hpp>

#include "control/path_follower.hpp"
#include "support/charts.hpp"
#include "support/places.hpp"
#include "traffic/contacts.hpp"
#include "traffic/separation_policy.hpp"
#include "traffic/track_beacon.hpp"

using namespace lutra;
using namespace lutra::traffic;
using namespace lutra::test;

namespace {

constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
constexpr Instant start{1h};

// Northward at 5 m/s.
imc::AisInfo ship_at(double north_m, double east_m = 0) {
  return placed(imc::AisInfo{.msg_type = "1", .mmsi = "000000007", .speed = 9.719F, .a = 60, .b = 20, .c = 5, .d = 8},
                north_m, east_m);
}

Contact only_contact(ContactList& traffic, Duration after) {
  const auto contacts = traffic.around(home, {}, start + after);
  REQUIRE(contacts.size() == 1);
  return contacts.front();
}

}  // namespace

TEST_CASE("a ship has its reported size, is reckoned on with growing doubt, and is forgotten", "[collisions]") {
  ContactList traffic;
  traffic.hear(ship_at(100), {start});
  const Contact fresh = only_contact(traffic, 10s);
  CHECK(fresh.bow_m.north == Approx(210).margin(0.1));
  CHECK(fresh.stern_m.north == Approx(130).margin(0.1));
  CHECK(fresh.radius_m == 8);
  CHECK(fresh.doubt_m == 0);
  CHECK(only_contact(traffic, 110s).doubt_m == Approx(60).margin(0.1));
  CHECK(traffic.around(home, {}, start + 601s).empty());
}

TEST_CASE("a position that is repeated or overtaken does not put a ship back", "[collisions]") {
  ContactList traffic;
  traffic.hear(ship_at(100), {start});
  imc::AisInfo voyage = ship_at(90);
  voyage.msg_type = "5";
  voyage.name = "FERRY";
  traffic.hear(voyage, {start + 5s});
  traffic.hear(ship_at(100), {start + 6s});
  traffic.hear(ship_at(50), {start + 7s, 17});
  CHECK(only_contact(traffic, 10s).stern_m.north == Approx(130).margin(0.1));
  CHECK(traffic.name_of_ship(7) == "FERRY (000000007)");
}

TEST_CASE("a report that may be late makes the ship longer", "[collisions]") {
  ContactList traffic;
  traffic.hear(ship_at(100), {start, 20});
  CHECK(only_contact(traffic, 0s).stern_m.north == Approx(80).margin(0.1));
  CHECK(only_contact(traffic, 0s).bow_m.north == Approx(260).margin(0.1));
}

TEST_CASE("a ship that gives no course, speed or size is taken for large and moving", "[collisions]") {
  const auto bare_at = [](double north_m) {
    return placed(imc::AisInfo{.msg_type = "18", .mmsi = "7", .nav_status = 15, .course = unknown, .speed = unknown},
                  north_m, 0);
  };
  ContactList traffic;
  traffic.hear(bare_at(500), {start});
  const Contact first = only_contact(traffic, 10s);
  CHECK(first.kind == Contact::Kind::ship);
  CHECK(first.radius_m == 50);
  CHECK(first.doubt_m == 50);
  traffic.hear(bare_at(440), {start + 10s});
  CHECK(only_contact(traffic, 10s).velocity_mps.north == Approx(-6).margin(0.01));
}

TEST_CASE("what is no ship, or has no place, is left out", "[collisions]") {
  ContactList traffic;
  for (const char* type : {"4", "9", "21", "5"}) {
    imc::AisInfo other = ship_at(100);
    other.msg_type = type;
    traffic.hear(other, {start});
  }
  traffic.hear(imc::AisInfo{.msg_type = "1", .mmsi = "7", .lat = unknown}, {start});
  traffic.hear(placed(imc::AisInfo{.msg_type = "1", .mmsi = "seven"}, 0, 0), {start});
  traffic.hear(imc::BoatTrack{.lat = 2'000'000'000}, 1, {start});
  CHECK(traffic.is_empty());
}

TEST_CASE("a flood of far ships does not push out a near one", "[collisions]") {
  ContactList traffic;
  traffic.hear(ship_at(300), {start});
  traffic.around(home, {}, start);
  for (int i = 0; i < 1000; ++i) {
    imc::AisInfo far = ship_at(5000 + i);
    far.mmsi = std::to_string(1000 + i);
    traffic.hear(far, {start + 1s});
  }
  const auto contacts = traffic.around(home, {}, start + 1s);
  CHECK(contacts.size() == ContactList::max_ships);
  CHECK(contacts.front().id == 7);
}

TEST_CASE("a boat that falls silent may have gone on to its waypoint, or died and drifted", "[collisions]") {
  ContactList traffic;
  traffic.hear(TrackBeacon::Report{at(100, 0), {2, 0}, 50, imc::BoatTrack::State::under_way}.as_message(), 1, {start});
  CHECK(only_contact(traffic, 1s).gives_way);
  const auto both = traffic.around(home, {0, 0.1}, start + 100s);
  REQUIRE(both.size() == 2);
  CHECK((both[0].stern_m - NorthEast{100, 10}).length() < 0.1);
  CHECK((both[1].stern_m - NorthEast{200, 5}).length() < 0.1);
  CHECK_FALSE(both[1].gives_way);
  CHECK(both[0].doubt_m > 10);
  CHECK(only_contact(traffic, 1700s).doubt_m == 30);
  CHECK(traffic.around(home, {}, start + 1801s).empty());
}

TEST_CASE("two boats never both stand on", "[collisions]") {
  const auto seen = [](NorthEast at_m, double course_rad) {
    return Contact{.stern_m = at_m, .bow_m = at_m, .velocity_mps = NorthEast::polar(1, course_rad), .gives_way = true};
  };
  int standing = 0;
  for (int bearing_deg = 1; bearing_deg < 360; bearing_deg += 7) {
    for (int course_deg = 0; course_deg < 360; course_deg += 7) {
      const NorthEast other_m = NorthEast::polar(50, radians(bearing_deg));
      const bool does = stands_on(seen(other_m, radians(course_deg)), 0.0);
      REQUIRE_FALSE((does && stands_on(seen(other_m * -1, 0), radians(course_deg))));
      standing += does ? 1 : 0;
    }
  }
  CHECK(standing > 500);
}

TEST_CASE("sea room ends at the margin, and inside it only ways that get no worse are open", "[collisions]") {
  const routing::RoutePlanner planner{sea_with({{chart::Kind::land, rectangle(-1000, 100, 1000, 1000)}}, home), {}};
  CHECK(SeaRoom{planner, home}.run_m({0, 500}) == Approx(88).margin(1));
  CHECK(SeaRoom{planner, home}.run_m({500, 0}) == 500);
  CHECK(SeaRoom{planner, at(0, 95)}.run_m({0, 50}) < 0.5);
  CHECK(SeaRoom{planner, at(0, 95)}.run_m({50, 0}) == 50);
  CHECK(SeaRoom{planner, at(5000, 0)}.run_m({50, 0}) == 0);
}

TEST_CASE("a boat that was taken off its path must come back, but is given time", "[collisions]") {
  const double returning_mps = GENERATE(-0.5, 0, 1);
  control::PathMonitor monitor;
  monitor.excuse(100, start);
  std::optional<std::string> failure;
  for (int second = 0; second < 90 && !failure; ++second)
    failure = monitor.check({}, {.cross_m = 100 - returning_mps * second}, start + std::chrono::seconds{second});
  CHECK(failure.has_value() == (returning_mps <= 0));
}

TEST_CASE("a boat that a guard leaves behind the start of its leg heads straight for the end", "[collisions]") {
  const float north_m = GENERATE(-100, 100);
  const auto law = [](const control::Track& track, double) { return track.bearing_rad; };
  control::PathFollower follower;
  follower.follow({.end_lat = at(300, 0).lat_rad, .end_lon = at(300, 0).lon_rad});
  follower.step({}, law, state_at(0, 0), 0, start);
  follower.set_overruled(true);
  CHECK_FALSE(follower.step({}, law, state_at(north_m, 80), 0, start + 100s).failure);
  follower.set_overruled(false);
  CHECK(follower.step({}, law, state_at(north_m, 80), 0, start + 101s).state.y ==
        Approx(north_m < 0 ? 0 : 80).margin(0.1));
}
