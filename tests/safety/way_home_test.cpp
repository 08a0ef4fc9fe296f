#include "safety/way_home.hpp"

#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/positions.hpp"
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
  REQUIRE(way.question(boat, Instant{1s}) == home);
  way.hear(std::nullopt);
  CHECK(length_m(*way.way(), boat) == Approx(600).margin(10));
  REQUIRE(way.question(boat, Instant{20s}) == home);
  way.hear(imc::RouteReply{.plan = mission::plan_of("route", {go(0, 0)})});
  boat = sail(way, {{300, 300}, {400, 300}});
  CHECK(length_m(*way.way(), boat) == Approx(524).margin(5));
  way.distrust_route();
  CHECK(length_m(*way.way(), boat) == Approx(700).margin(10));
}

TEST_CASE("home leaves a launch that the chart has no way to, but not for the open sea") {
  const double out_m = GENERATE(40.0, 500.0);
  WayHome way{nowhere};
  way.launch(home);
  way.question(home, Instant{1s});
  way.hear(imc::RouteReply{});
  const Position boat = sail(way, {{}, {out_m, 0}});
  const Position goal = way.question(boat, Instant{100s}).value();
  CHECK(goal == (out_m < 100 ? boat : home));
  way.hear(imc::RouteReply{
      .plan = mission::plan_of("route", {imc::Goto{.lat = goal.lat_rad, .lon = goal.lon_rad, .speed = 1}})});
  CHECK(way.home() == goal);
}

TEST_CASE("berths for one plan are apart, from wherever the boats come") {
  Random random{1};
  const auto plan = mission::plan_of("p", {go(0, 0), placed(imc::StationKeeping{.radius = 25, .speed = 1}, 0, 0)});
  const auto berth = [&](int number) {
    const Position boat = displaced(home, NorthEast::polar(random.uniform(0, 400), random.uniform(0, 2 * pi)));
    const auto moved = with_berth(plan, boat, number, static_cast<int>(random.next() % 3));
    const auto data_of = [&](std::size_t step) { return moved.maneuvers.at(step).as<imc::PlanManeuver>()->data; };
    const Position place = imc::position_of(*data_of(1).as<imc::StationKeeping>());
    REQUIRE(imc::position_of(*data_of(0).as<imc::Goto>()) == place);
    return place;
  };
  CHECK(berth(0) == at(0, 0));
  for (int trial = 0; trial < 200; ++trial) REQUIRE(distance_m(berth(trial % 3), berth(trial % 3 + 1)) > 2 * 25 + 15);
}
