#include <catch2/catch.hpp>

#include "routing/zone_check.hpp"
#include "routing/zone_detours.hpp"
#include "support/charts.hpp"
#include "support/zones.hpp"

using namespace lutra;
using namespace lutra::routing;
using test::box_corners;

namespace {

// A wall of land runs north from the southern edge of the sea, to 500 m short of the northern one.
const std::shared_ptr<const RoutePlanner>& walled_sea() {
  static const auto planner = std::make_shared<const RoutePlanner>(
      test::sea_with({{chart::Kind::land, test::rectangle(-1000, 0, 500, 50)}}), RouteRules{});
  return planner;
}

double least_room_along_m(const chart::Outline& water, const Points& way) {
  double least_m = HUGE_VAL;
  for (std::size_t i = 1; i < way.size(); ++i) {
    for (int step = 0; step <= 500; ++step)
      least_m = std::min(least_m, water.clearance_m(way[i - 1] + (way[i] - way[i - 1]) * (step / 500.0)));
  }
  return least_m;
}

std::string zone_refusal(const std::vector<zones::Zone>& list, std::optional<Point> boat, bool has_chart = true) {
  const chart::Plane& plane = walled_sea()->plane();
  Homecoming otter{"otter", plane.to_position({0, -500})};
  if (boat) otter.boat = plane.to_position(*boat);
  if (boat) otter.track = {otter.home, *otter.boat};
  const auto refusal = check_zones(test::zones_of(list), has_chart ? walled_sea() : nullptr, {otter});
  return refusal ? refusal->text : "";
}

}  // namespace

TEST_CASE("a route keeps its margins from the zones, and a goal in one is refused by its name", "[zones]") {
  const RoutePlanner planner{walled_sea(), test::zones_of({{"", box_corners(-900, -900, 900, 900)},
                                                           {"pens", box_corners(450, -100, 700, 100)}})};
  const Passage passage = planner.passage({0, -500}, {0, 500});
  REQUIRE(passage);
  CHECK(least_room_along_m(planner.zones()->permitted(), passage.waypoints) >= 15);
  CHECK(std::ranges::max(passage.waypoints, {}, &Point::north).north > 715);
  CHECK_THAT(planner.passage({0, -500}, {600, 0}).refusal, Catch::Contains("is in the keep-out zone 'pens'"));
  CHECK_THAT(planner.passage({0, -500}, {950, 0}).refusal, Catch::Contains("in water outside the operating area"));
  CHECK(planner.wet().outline().contains({600, 0}));
}

TEST_CASE("zones that cover a home or cut off the way there are refused by name", "[zones]") {
  using Catch::StartsWith;
  const zones::Zone gate{"gate", box_corners(490, 0, 1010, 50)};
  const zones::Zone aside{"aside", box_corners(-900, -900, -800, -800)};
  CHECK_THAT(zone_refusal({aside, {"on", box_corners(-50, -550, 50, -450)}}, {}),
             StartsWith("the keep-out zone 'on' covers the home of otter"));
  CHECK_THAT(zone_refusal({{"by", box_corners(5, -550, 50, -450)}}, {}), Catch::Contains("'by' is within 10 m of"));
  CHECK_THAT(zone_refusal({{"", box_corners(-900, 100, 900, 900)}}, {}),
             StartsWith("the operating area leaves out the home of otter"));
  CHECK(zone_refusal({aside, gate}, Point{0, 500}) == "the keep-out zone 'gate' cuts off the way home of otter");
  CHECK(zone_refusal({gate}, Point{0, -300}).empty());
  CHECK(zone_refusal({gate}, Point{800, 40}).empty());
  CHECK(zone_refusal({{"", box_corners(-900, -900, 400, 900)}}, Point{0, 500}) ==
        "the operating area cuts off the way home of otter");
  CHECK(zone_refusal({gate, {"", box_corners(-900, -600, 900, 900)}}, {}) ==
        "the keep-out zone 'gate' cuts off the home of otter from most of the operating area");
}

TEST_CASE("a zone whose latitudes and longitudes are swapped is refused", "[zones]") {
  zones::Zone pens{"pens", box_corners(100, 100, 200, 200)};
  for (Position& corner : pens.corners) std::swap(corner.lat_rad, corner.lon_rad);
  CHECK_THAT(zone_refusal({pens}, {}), Catch::Contains("'pens' lies outside the chart; are its corners LAT,LON"));
  CHECK_THAT(zone_refusal({pens}, {}, false), Catch::Contains("km from the home of otter; are its corners LAT,LON"));
  CHECK_THAT(zone_refusal({{"off", box_corners(20'000, 0, 20'100, 100)}}, {}), Catch::Contains("outside the chart"));
}

TEST_CASE("the near side of a zone that bars the way is not home", "[zones]") {
  const RoutePlanner planner{walled_sea(), test::zones_of({{"net", box_corners(-1100, -300, 1100, -298)}})};
  CHECK((landfall(planner, {0, -100}, {0, -500}) - Point{0, -500}).length() == 0);
  CHECK((landfall(planner, {0, -500}, {0, -299}) - Point{0, -315}).length() < 2);
}

TEST_CASE("with no chart, a zone may lie over the boat but not across its track", "[zones]") {
  const zones::Zone strip{"strip", box_corners(-50, -300, 50, -200)};
  CHECK_THAT(zone_refusal({strip}, Point{0, 0}, false), Catch::Contains("'strip' cuts off the track of otter"));
  CHECK(zone_refusal({strip}, Point{0, -250}, false).empty());
}

TEST_CASE("the way out of a zone crosses neither land nor another zone", "[zones]") {
  // The nearest water outside is beyond the wall, and the next nearest beyond the other zone.
  const RoutePlanner planner{walled_sea(), test::zones_of({{"over", box_corners(-300, -400, 100, 20)},
                                                           {"beside", box_corners(100, -150, 130, 20)}})};
  const Points way = way_out_of_zones(planner, {60, -30}, [](Point) { return true; });
  REQUIRE_FALSE(way.empty());
  CHECK(least_room_along_m(walled_sea()->deep().outline(), way) >= 15);
  CHECK(least_room_along_m(planner.zones()->without_those_at({60, -30}, 1).permitted(), way) >= 10);
  CHECK(planner.deep().outline().clearance_m(way.back()) >= 20);
  CHECK(chart::length_m(way) < 250);
}

TEST_CASE("a track is led round new zones, and keeps the rest of its corners", "[zones]") {
  const RoutePlanner planner{walled_sea(), test::zones_of({{"one", box_corners(-700, -550, -600, -20)},
                                                           {"two", box_corners(-100, -400, -50, -200)}})};
  const Points track{{-900, -300}, {-400, -300}, {-300, -700}, {-200, -300}, {200, -300}};
  CHECK(barred_stretches(*planner.zones(), track).size() == 2);
  const Points rerouted = track_round_zones(planner, track);
  CHECK(least_room_along_m(planner.deep().outline(), rerouted) >= 15);
  for (const Point corner : track)
    CHECK(std::ranges::any_of(rerouted, [&](Point kept) { return (kept - corner).length() < 0.1; }));

  const Points back = way_back_out(*planner.zones(), {{-200, -700}, {-200, -300}, {-75, -300}});
  CHECK(back.back().north == Approx(-122).margin(3));
}
