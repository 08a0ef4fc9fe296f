#include <catch2/catch.hpp>

#include "support/pack.hpp"

using namespace lutra;
using namespace lutra::test;
using chart::Point;

namespace {

imc::Hunt order_in(const chart::Points& corners) {
  imc::Hunt order{.tags = "200", .interval = 13};
  for (const Point corner : corners) {
    const Position position = Pack::planner()->plane().to_position(corner);
    order.area.emplace_back(imc::PolygonVertex{position.lat_rad, position.lon_rad});
  }
  return order;
}

}  // namespace

TEST_CASE("a search keeps inside a concave area, and still finishes") {
  const chart::Points corners = GENERATE(values<chart::Points>({
      // A U that opens north, one that opens west, and one whose arms are 40 m wide.
      {{-800, -1400}, {-800, 200}, {500, 200}, {500, -200}, {-400, -200}, {-400, -1000}, {500, -1000}, {500, -1400}},
      {{-800, -1400}, {-800, 200}, {500, 200}, {500, -1400}, {200, -1400}, {200, -100}, {-500, -100}, {-500, -1400}},
      {{-800, -900}, {-800, -100}, {500, -100}, {500, -140}, {-760, -140}, {-760, -860}, {500, -860}, {500, -900}},
      // An L whose inner corner is on Otter Island, and a box whose side is.
      {{-800, -1400}, {-800, 1700}, {500, 1700}, {500, 1050}, {-250, 1050}, {-250, -1400}},
      {{-800, -1400}, {-800, 1900}, {-200, 1900}, {-200, -1400}},
  }));
  const chart::Outline area{chart::Shape::polygon(corners)};
  chart::Points starts{{-780, -880}, {-780, -840}, {-780, -800}};
  starts.resize(GENERATE(1, 3));
  Pack pack{order_in(corners), starts};
  double farthest_out_m = 0;
  const bool is_done = pack.run_until(15000, [&] {
    for (const Pack::Boat& boat : pack.boats) farthest_out_m = std::max(farthest_out_m, -area.clearance_m(boat.place));
    return pack[1].hunter.state().round == 1;
  });
  CAPTURE(corners[3].north, corners[3].east, starts.size(), pack.now_s, +pack[1].hunter.state().round,
          +pack[1].hunter.state().covered);
  CHECK(is_done);
  CHECK(farthest_out_m < 5);
  CHECK(pack.least_room_m > routing::RouteRules{}.limits.margin_m);
}

TEST_CASE("any area that can be drawn gives safe ways to its stops") {
  Random random{static_cast<std::uint64_t>(GENERATE(range(1, 31)))};
  const auto draw = [&] { return Point{random.uniform(-1400, 1300), random.uniform(-1700, 2000)}; };
  chart::Points corners(9);
  std::ranges::generate(corners, draw);
  // Its sides cross, so it falls into parts, some of them ashore.
  const hunt::SearchArea area{chart::Shape::polygon(corners).mended().areas()};
  const routing::RoutePlanner& planner = *Pack::planner();
  const auto stop = [&] {
    Point place = draw();
    while (planner.deep().outline().clearance_m(place) < hunt::stopping_room_m(planner)) place = draw();
    return place;
  };
  for (int i = 0; i < 10; ++i) {
    Point from = stop();
    const Point to = stop();
    const chart::Points way = area.way_between(planner, from, to);
    REQUIRE(way.empty() == hunt::way_between(planner, from, to).empty());
    if (!way.empty()) CHECK((way.back() - to).length() < 0.1);
    for (const Point place : way)
      CHECK_FALSE(
          planner.deep().outline().first_breach(std::exchange(from, place), place, planner.rules().limits.margin_m));
  }
}
