#include <catch2/catch.hpp>

#include "base/error.hpp"
#include "base/random.hpp"
#include "chart/assembly.hpp"
#include "chart/outline.hpp"
#include "chart/queries.hpp"
#include "chart/survey.hpp"
#include "chart/triangulation.hpp"
#include "chart/water.hpp"
#include "chart/xyz.hpp"
#include "storage/scratch_folder.hpp"
#include "support/charts.hpp"

using namespace lutra;
using namespace lutra::chart;
using Catch::Contains;
using test::rectangle;

namespace {

Point on(const Chart& chart, double lat_deg, double lon_deg) {
  return chart.plane().to_point(Position::from_degrees(lat_deg, lon_deg));
}

Chart assembled(std::vector<Sheet> sheets) {
  Names notes;
  return Chart{assemble(std::move(sheets), {}, notes)};
}

// A grid of 10 by 10 at 50 m and 20 m deep, which `depth_at_node` may change or leave holes in.
Chart surveyed(const std::function<std::optional<double>(int, int)>& depth_at_node) {
  std::vector<Sounding> soundings;
  for (int row = 0; row < 10; ++row) {
    for (int column = 0; column < 10; ++column) {
      if (const auto depth_m = depth_at_node(row, column)) soundings.push_back({{50.0 * row, 50.0 * column}, *depth_m});
    }
  }
  return Chart{Contents{.features = areas_between(soundings, {}).areas}};
}

}  // namespace

TEST_CASE("what blocks a route depends on its kind and depth") {
  CHECK(Feature{Kind::rock}.blocks(0));
  CHECK(Feature{Kind::wreck, {}, 4.9}.blocks(5));
  CHECK_FALSE(Feature{Kind::wreck, {}, 5}.blocks(5));
  CHECK(Feature{Kind::depth_area}.blocks(-10));
  CHECK(Feature{Kind::buoy, {}, 100}.blocks(5));
  CHECK_FALSE(Feature{Kind::light}.blocks(5));
  CHECK_FALSE(Feature{Kind::depth_area, {}, 4}.blocks(Limits{.water_level_m = 1}.charted_depth_m()));
}

TEST_CASE("a rock, a pier, a shoal sounding and a keep-out area all count in deep water") {
  const auto chart = test::sea_with({{Kind::rock, Shape::point({100, 0})},
                                     {Kind::structure, Shape::line({{200, -50}, {200, 50}})},
                                     {Kind::sounding, Shape::point({300, 0}), 3},
                                     {Kind::sounding, Shape::point({400, 0}), 31},
                                     {Kind::keep_out, rectangle(500, -10, 520, 10)}});
  const Outline water{safe_water(*chart, 5)};
  for (const double north_m : {100, 200, 300, 510}) CHECK(water.first_breach({north_m - 30, 0}, {north_m + 30, 0}, 0));
  CHECK_FALSE(water.first_breach({370, 0}, {430, 0}, 10));
  CHECK(water.first_breach({0, 9}, {150, 9}, 10)->north == Approx(100 - std::sqrt(19)).margin(0.2));
  CHECK_FALSE(water.first_breach({0, 10.1}, {150, 10.1}, 10));
  CHECK(water.clearance_m({0, 1010}) == Approx(-10).margin(0.05));
  CHECK_FALSE(Outline{hazards(*chart, 5, false)}.contains({510, 0}));
}

TEST_CASE("queries give the shoalest of what lies at a place") {
  const auto chart = test::sea_with({{Kind::depth_area, rectangle(100.5, -50, 103, 50), 2, 5},
                                     {Kind::land, rectangle(300, -50, 400, 50), {}, {}, "Holm"},
                                     {Kind::wreck, Shape::point({-100, 0}), 12},
                                     {Kind::sounding, Shape::point({0, 900}), 33},
                                     {Kind::sounding, Shape::point({-700, 700}), 35}});
  CHECK(depth_at(*chart, {0, 0}).least_m == 30);
  CHECK(depth_at(*chart, {101, 0}).what == "water 2 to 5 m deep");
  CHECK(depth_at(*chart, {-100, 0.5}).least_m == 12);
  CHECK(depth_at(*chart, {350, 0}).what == "land (Holm)");
  CHECK_FALSE(depth_at(*chart, {0, 1001}).least_m);
  CHECK(nearest_sounding(*chart, {0, 0})->feature.least_depth_m == 33);
  CHECK(features_near(*chart, Shape::point({-100, 30}), 29).size() == 1);
  CHECK(features_near(*chart, Shape::point({-100, 30}), 31).back().feature.kind == Kind::wreck);

  const auto depths = transect(*chart, {0, 0}, {160, 0}, 40);
  REQUIRE(depths.size() == 5);
  CHECK(depths[2].depth.least_m == 30);
  CHECK(depths[3].depth.least_m == 2);
  CHECK_FALSE(transect(*chart, {0, 900}, {0, 1090}, 100)[1].depth.least_m);
}

TEST_CASE("the finer cell wins in any order, and a user's layer always counts") {
  const Shape wide = rectangle(60, 5, 60.1, 5.2);
  const Shape close = rectangle(60.04, 5.08, 60.06, 5.12);
  const Sheet coarse{{"COARSE", "", 90000},
                     {{Kind::depth_area, wide, 10},
                      {Kind::rock, Shape::point({60.05, 5.1})},
                      {Kind::rock, Shape::point({60.01, 5.1})}},
                     {},
                     wide};
  const Sheet fine{{"FINE", "", 12000}, {{Kind::depth_area, close, 20}}, {}, close};
  const Sheet own{{"own"}, {{Kind::wreck, Shape::point({60.055, 5.1}), 3}}};
  const Chart chart = assembled({coarse, fine, own});
  CHECK(chart.digest() == assembled({own, fine, coarse}).digest());
  CHECK(chart.digest() != assembled({coarse, fine}).digest());
  CHECK(depth_at(chart, on(chart, 60.05, 5.1)).least_m == 20);
  CHECK(depth_at(chart, on(chart, 60.055, 5.1)).least_m == 3);
  CHECK(depth_at(chart, on(chart, 60.01, 5.1)).what == "a rock of unknown depth");
  // No seam is left between the two.
  CHECK_FALSE(Outline{safe_water(chart, 5)}.first_breach(on(chart, 60.045, 5.01), on(chart, 60.045, 5.19), 10));
}

TEST_CASE("overlapping areas are as deep as the shoalest, unless they are said to nest") {
  Sheet sheet{{"areas"},
              {{Kind::depth_area, rectangle(60, 5, 60.1, 5.2), 2},
               {Kind::depth_area, rectangle(60.04, 5.08, 60.06, 5.12), 20}}};
  const Chart drawn = assembled({sheet});
  CHECK(depth_at(drawn, on(drawn, 60.05, 5.1)).least_m == 2);
  sheet.depths = Sheet::Depths::nested;
  const Chart nested = assembled({sheet});
  CHECK(depth_at(nested, on(nested, 60.05, 5.1)).least_m == 20);
  CHECK(depth_at(nested, on(nested, 60.01, 5.1)).most_m == 20);
}

TEST_CASE("a chart may cross the date line, but not an ocean") {
  const Sheet west{{"west"}, {{Kind::depth_area, rectangle(-17, 179.9, -16.9, 180), 20}}};
  const Sheet east{{"east"}, {{Kind::depth_area, rectangle(-17, -180, -16.9, -179.9), 20}}};
  const Chart chart = assembled({west, east});
  CHECK_FALSE(Outline{safe_water(chart, 5)}.first_breach(on(chart, -16.95, 179.95), on(chart, -16.95, -179.95), 10));
  const Sheet far{{"far"}, {{Kind::land, rectangle(10, 170, 11, 171)}}};
  CHECK_THROWS_WITH(assembled({west, far}), Contains("make several charts"));
}

TEST_CASE("soundings vouch for water by their shoalest neighbour, and never across a gap") {
  const Chart shoal = surveyed([](int row, int column) { return row == 4 && column == 4 ? 1.26 : 20; });
  for (const double north_m : {151, 249}) {
    for (const double east_m : {151, 249}) CHECK(depth_at(shoal, {north_m, east_m}).least_m == 1.2);
  }
  CHECK(depth_at(shoal, {140, 200}).least_m == 20);
  CHECK_FALSE(depth_at(shoal, {-1, 200}).least_m);

  const Chart torn = surveyed(
      [](int row, int column) { return row == 6 || (row == 2 && column == 2) ? std::nullopt : std::optional{20.0}; });
  CHECK_FALSE(depth_at(torn, {260, 225}).least_m);
  CHECK_FALSE(depth_at(torn, {100, 100}).least_m);
  CHECK(depth_at(torn, {375, 225}).least_m == 20);
  CHECK(areas_between({{{0, 0}, 9}, {{0, 50}, 9}, {{0, 100}, 9}}, {}).areas.empty());
}

TEST_CASE("soundings read alike however they were saved") {
  const std::string text =
      GENERATE("1.5 2 3\n4 5 6\n", "  1.5\t2\t3\n\n4\t5\t6", "Survey of 2026\nx;y;z\n1,5;2;3\n;;\n4;5;6\n",
               "# note\n\"Depth (m)\",Lat,Lon\n3,2,1.5\n6,5,4\n", "1.5, 2, 3\n4, 5, 6\n", "1,5   2 3\n4 5 6\n");
  const XyzTable table = parse_xyz(text, "a.xyz");
  REQUIRE(table.points.size() == 2);
  CHECK(table.points[0].east == 1.5);
  CHECK(table.points[0].north == 2);
  CHECK(table.values[1] == 6);
}

TEST_CASE("a bad line of soundings is named") {
  CHECK_THROWS_WITH(parse_xyz("1 2 3\n4 5 deep\n", "a.xyz"), "a.xyz:2: 'deep' is not a number");
  CHECK_THROWS_WITH(parse_xyz("1 2 3\n\n4 5\n", "a.xyz"), Contains("a.xyz:3: it has 2 values"));
  CHECK_THROWS_WITH(parse_xyz("# note\n#N/A 2 3\n", "a.xyz"), "a.xyz:2: '#N/A' is not a number");
  CHECK_THROWS_WITH(parse_xyz("nothing\n", "a.xyz"), Contains("holds no line"));
}

TEST_CASE("a chart file opens as it was saved, and other files are refused by name") {
  const storage::ScratchFolder folder;
  test::fjord()->save(folder / "a.chart");
  const Chart chart{folder / "a.chart"};
  CHECK(chart.digest() == test::fjord()->digest());
  CHECK(summarise(chart) == summarise(*test::fjord()));
  CHECK_THROWS_WITH(Chart{folder / "none"}, Contains("no such chart file"));
  CHECK_THROWS_WITH(Chart{folder.write("a.xyz", "1 2 3")}, Contains("not a Lutra chart"));
  storage::Database{folder / "a.chart"}.execute("pragma user_version = 2");
  CHECK_THROWS_WITH(Chart{folder / "a.chart"}, Contains("chart format 2"));
}

TEST_CASE("a triangulation fills its frame and keeps its walls, also on a lattice full of ties") {
  Random random{GENERATE(range<std::uint64_t>(1, 30))};
  std::vector<LatticePoint> points;
  std::vector<std::pair<Index, Index>> walls;
  for (std::int32_t wall = 0; wall < 4; ++wall) {
    points.insert(points.end(), {{0, 4 * wall}, {12, 4 * wall + 6}});
    walls.emplace_back(2 * wall, 2 * wall + 1);
  }
  for (int i = 0; i < 120; ++i)
    points.push_back({static_cast<std::int32_t>(random.next() % 13), static_cast<std::int32_t>(random.next() % 19)});
  const Triangulation mesh = Triangulation::of(points, walls);
  double wall_m = 0;
  bool is_sound = true;
  for (Index index = 0; index < std::ssize(mesh.triangles); ++index) {
    const Triangle& triangle = mesh.triangles[index];
    const auto at = [&](int k) { return mesh.vertices[triangle.corners.at(k)]; };
    is_sound = is_sound && side_of(at(0), at(1), at(2)) > 0;
    for (int k = 0; k < 3; ++k) {
      if (triangle.is_wall.at(k)) wall_m += (at(after(k)) - at(before(k))).point().length() / 2;
      if (triangle.neighbours.at(k) == no_index) continue;
      const Triangle& other = mesh.triangles[triangle.neighbours.at(k)];
      is_sound = is_sound && other.corners.at(after(other.edge_towards(index))) == triangle.corners.at(before(k));
    }
  }
  CHECK(is_sound);
  CHECK(wall_m == Approx(4 * std::hypot(0.12, 0.06)));
}
