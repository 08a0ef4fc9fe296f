#include "safety/way_home.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "imc/msg/station_keeping.hpp"
#include "mission/plan.hpp"
#include "safety/berth.hpp"
#include "support/places.hpp"

using namespace lutra;
using namespace lutra::safety;
using namespace lutra::test;

namespace {

const imc::Outlet nowhere{[](const imc::Any&, const imc::Sending&) {}, [](auto, const std::string&) {}};

// Two metres at a time.
template <class Follower>
Position sail(Follower& follower, const std::vector<NorthEast>& corners_m) {
  for (std::size_t leg = 1; leg < corners_m.size(); ++leg) {
    const NorthEast leg_m = corners_m[leg] - corners_m[leg - 1];
    for (int sailed_m = 0; sailed_m < leg_m.length(); sailed_m += 2)
      follower.follow(displaced(home, corners_m[leg - 1] + leg_m * (sailed_m / leg_m.length())), false);
  }
  return displaced(home, corners_m.back());
}

double length_m(const Trail& trail, Position boat) {
  double sum_m = 0;
  for (const NorthEast leg_m : trail.legs_m(boat)) sum_m += leg_m.length();
  return sum_m;
}

}  // namespace

TEST_CASE("a trail keeps its corners, and loses its loops") {
  Trail trail{std::array{home}};
  Position boat = sail(trail, {{}, {300, 0}, {300, 300}, {400, 300}, {400, 100}});
  CHECK(length_m(trail, boat) == Approx(900).margin(15));
  CHECK(trail.corners().size() < 12);
  boat = sail(trail, {{400, 100}, {200, 100}});
  CHECK(length_m(trail, boat) == Approx(500).margin(15));
  boat = sail(trail, {{200, 100}, {300, 100}, {300, 0}, {100, 0}});
  CHECK(length_m(trail, boat) == Approx(100).margin(5));
}

TEST_CASE("a trail never strays from the water that was sailed") {
  Random random{GENERATE(1U, 2U, 3U)};
  Trail trail{std::array{home}};
  std::vector<NorthEast> sailed_m{{}};
  double course_rad = 0;
  for (int second = 0; second < 3000; ++second) {
    course_rad += random.normal(0.15);
    trail.follow(displaced(home, sailed_m.emplace_back(sailed_m.back() + NorthEast::polar(2, course_rad))), false);
  }
  NorthEast place_m = sailed_m.back();
  double worst_m = 0;
  for (const NorthEast leg_m : trail.legs_m(displaced(home, place_m))) {
    for (const double share : {0.25, 0.5, 0.75}) {
      const auto off_m = [&](NorthEast sailed) { return (sailed - place_m - leg_m * share).length(); };
      worst_m = std::max(worst_m, off_m(std::ranges::min(sailed_m, {}, off_m)));
    }
    place_m = place_m + leg_m;
  }
  CHECK(worst_m < 6);
}

TEST_CASE("the way home is the last route, joined by the track since, or else the track") {
  WayHome way{nowhere};
  way.launch(home);
  Position boat = sail(way, {{}, {300, 0}, {300, 300}});
  REQUIRE(way.wants_route(boat, Instant{1s}));
  way.hear(std::nullopt);
  CHECK(length_m(*way.way(), boat) == Approx(600).margin(10));
  REQUIRE(way.wants_route(boat, Instant{20s}));
  way.hear(imc::RouteReply{.plan = mission::plan_of("route", {go(0, 0)})});
  boat = sail(way, {{300, 300}, {400, 300}});
  CHECK(length_m(*way.way(), boat) == Approx(524).margin(5));
  way.distrust();
  CHECK(length_m(*way.way(), boat) == Approx(700).margin(10));
}

TEST_CASE("a given home that is absurd, or whose way proves blocked, gives way to the launch") {
  WayHome way{nowhere};
  way.give_home({home.lon_rad, home.lat_rad}, HomeKind::configured);
  way.launch(home);
  CHECK(way.home() == home);
  const Position boat = sail(way, {{}, {300, 0}});
  way.give_home({home.lon_rad, home.lat_rad}, HomeKind::sent);
  CHECK(way.home() == home);
  way.give_home(at(200, 400), HomeKind::sent);
  CHECK(length_m(*way.way(), boat) == Approx(500).margin(5));
  way.distrust();
  CHECK(way.home() == home);
  CHECK(length_m(*way.way(), boat) == Approx(300).margin(5));
}

TEST_CASE("after a restart a home that was sent goes before the key, and the key before the launch") {
  const HomeKind stored = GENERATE(HomeKind::sent, HomeKind::launch, HomeKind::configured);
  WayHome way{nowhere};
  way.give_home(at(0, 50), HomeKind::configured);
  way.restore(std::array{home, at(100, 0)}, stored);
  CHECK(way.home() == (stored == HomeKind::sent ? home : at(0, 50)));
}

TEST_CASE("the way to a berth passes the others' berths, from wherever the boats come") {
  Random random{1};
  constexpr int boats = 4;
  const auto plan = mission::plan_of("p", {go(0, 0), placed(imc::StationKeeping{.radius = 10, .speed = 1}, 0, 0)});
  const auto way_of = [&](int circle) {
    std::vector way_m{NorthEast::polar(random.uniform(200, 400), random.uniform(0, 2 * pi))};
    const mission::Plan moved{with_berth(plan, displaced(home, way_m[0]), {circle, boats}, 0),
                              mission::Abilities::any(), std::nullopt};
    for (const auto& step : moved.steps())
      way_m.push_back(offset_between(home, mission::route_of(step.maneuver.data)->waypoints.at(0)));
    return way_m;
  };
  CHECK(way_of(0).back().length() < 0.01);
  double least_m = HUGE_VAL;
  for (int trial = 0; trial < 3000; ++trial) {
    const auto way_m = way_of(trial % boats);
    const NorthEast other_m = way_of((trial % boats + 1 + trial / boats % (boats - 1)) % boats).back();
    for (std::size_t leg = 1; leg < way_m.size(); ++leg) {
      for (int part = 0; part <= 40; ++part)
        least_m =
            std::min(least_m, (way_m[leg - 1] + (way_m[leg] - way_m[leg - 1]) * (part / 40.0) - other_m).length());
    }
  }
  // The other boat lies up to its station's radius from its berth.
  CHECK(least_m > 10 + 10);
}
