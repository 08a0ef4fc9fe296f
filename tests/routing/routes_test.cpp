#include <catch2/catch.hpp>

#include "base/random.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/station_keeping.hpp"
#include "mission/step_marks.hpp"
#include "routing/plan_review.hpp"
#include "storage/file.hpp"
#include "storage/scratch_folder.hpp"
#include "support/charts.hpp"
#include "support/places.hpp"

using namespace lutra;
using namespace lutra::routing;
using Catch::Contains;
using chart::Kind;
using chart::Shape;
using test::go;
using test::placed;
using test::rectangle;

namespace {

PathFinder finder_of(std::vector<chart::Feature> features, double margin_m = 10) {
  return {std::make_shared<NavigableWater>(test::sea_with(std::move(features)), 5), margin_m};
}

// Dijkstra over every pair of corners, with GEOS to say which see each other.
double shortest_by_brute_force_m(const Shape& water, Point start, Point goal) {
  const Shape land = rectangle(-50, -50, 350, 350).minus(water.grown(1e-4, 1));
  Points nodes{start, goal};
  for (const Points& ring : water.paths()) nodes.insert(nodes.end(), ring.begin() + 1, ring.end());
  std::vector<double> best_m(nodes.size(), HUGE_VAL);
  std::vector<bool> is_done(nodes.size());
  best_m[0] = 0;
  for (std::size_t here = 0; !is_done[here] && best_m[here] < best_m[1];) {
    is_done[here] = true;
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      const double via_m = best_m[here] + (nodes[next] - nodes[here]).length();
      if (via_m < best_m[next] && !land.intersects(Shape::line({nodes[here], nodes[next]}))) best_m[next] = via_m;
    }
    for (std::size_t next = 0; next < nodes.size(); ++next) {
      if (!is_done[next] && (is_done[here] || best_m[next] < best_m[here])) here = next;
    }
  }
  return best_m[1];
}

struct Bay {
  // An island 100 m square lies 100 m north of the origin, and a rock 300 m east of it.
  RoutePlanner planner{
      test::sea_with({{Kind::land, rectangle(100, -50, 200, 50), {}, {}, "Holm"}, {Kind::rock, Shape::point({0, 300})}},
                     test::home),
      {}};
  PlanReviewer reviewer{planner, {}};

  static mission::Plan plan(const imc::PlanSpecification& specification) {
    return {specification, mission::Abilities::any(), {}};
  }
  static mission::Plan plan(const std::vector<imc::Any>& maneuvers) {
    return plan(mission::plan_of("test", maneuvers));
  }

  std::string verdict(const mission::Plan& given, Point boat = {}) const {
    const auto findings = reviewer.review(given, boat);
    return findings.empty() ? "safe" : findings.front().text;
  }
};

}  // namespace

TEST_CASE("the corner graph finds the shortest way, as brute force does") {
  const auto seed = GENERATE(range<std::uint64_t>(1, 25));
  Random random{seed};
  // Whole tens of metres make many corners line up, and some islands touch.
  const auto tens = [&](int most) { return 10.0 * static_cast<double>(random.next() % most); };
  std::vector<Shape> islands;
  for (int i = 0; i < 14; ++i) {
    const Point corner{tens(28), tens(28)};
    const Point far = corner + Point{10 + tens(8), 10 + tens(8)};
    islands.push_back(i % 2 == 0 ? Shape::rectangle({corner, far})
                                 : Shape::polygon({corner, far, {corner.north, far.east}}));
  }
  const Shape snapped = rectangle(0, 0, 300, 300).minus(Shape::union_of(islands).grown(0.5, 1)).snapped(0.01);
  const Shape water = Shape::from_wkb(snapped.wkb());  // Or all that is made of it would be snapped too.
  const VisibilityGraph graph{water, seed % 2 == 0 ? 20U : 1'000'000U};
  for (int tried = 0; tried < 4;) {
    const auto start = graph.mesh().locate({random.uniform(0, 300), random.uniform(0, 300)});
    const auto goal = graph.mesh().locate({random.uniform(0, 300), random.uniform(0, 300)});
    if (!start || !goal) continue;
    ++tried;
    const Points way = graph.shortest_way(*start, *goal);
    CHECK((way.empty() ? HUGE_VAL : chart::length_m(way)) ==
          Approx(shortest_by_brute_force_m(water, start->point.point(), goal->point.point())));
  }
}

TEST_CASE("a route round an island keeps its margin with few waypoints") {
  const PathFinder finder = finder_of({{Kind::land, rectangle(-100, -100, 100, 100)}});
  const Passage passage = finder.route({-300, 0}, {300, 0});
  CHECK(passage.waypoints.size() == 4);
  CHECK(Shape::line(passage.waypoints).distance_m(rectangle(-100, -100, 100, 100)) == Approx(10.2).margin(0.2));
  const double to_corner_m = std::hypot(200, 100);
  const double exact_m =
      200 + 2 * (std::sqrt(to_corner_m * to_corner_m - 100) + 10 * (std::atan(0.5) + std::asin(10 / to_corner_m)));
  CHECK(chart::length_m(passage.waypoints) == Approx(exact_m).epsilon(0.002));
  CHECK(finder.route({-300, 0}, {-300, 500}).waypoints.size() == 2);
  CHECK(finder.route({-300, 0}, {-300, 0}).waypoints.size() == 2);
  CHECK(finder.route({-110.02, 0}, {110.02, 0}));
}

TEST_CASE("no route says why, and names the nearest place") {
  const auto walls = [](double gap_m) {
    return std::vector<chart::Feature>{{Kind::land, rectangle(0, -1000, 20, 0)},
                                       {Kind::land, rectangle(0, gap_m, 20, 1000)}};
  };
  CHECK(finder_of(walls(20.5)).route({-300, -300}, {300, 300}));
  const PathFinder finder = finder_of(walls(19.5));
  CHECK_THAT(finder.route({-300, -300}, {300, 300}).refusal, Contains("no water that is deep and wide enough"));
  CHECK_THAT(finder.route({5, -300}, {300, 300}).refusal,
             Contains("the start is unsafe") && Contains("is on land") && Contains(", 15 m away"));
  CHECK_THAT(finder.route({300, 300}, {24, 300}).refusal, Contains("the goal is unsafe") && Contains("4 m from land"));
  CHECK_THAT(finder.route({300, 300}, {5000, 0}).refusal, Contains("not charted"));
  CHECK_THAT(finder_of({}, 1500).route({}, {1, 1}).refusal, Contains("no water on the chart is safe"));
}

TEST_CASE("the fjord's sound is open to the boat, and closed to a wider margin") {
  const auto water = std::make_shared<NavigableWater>(test::fjord(), 5);
  const auto length_m = [&](double margin_m) {
    return chart::length_m(PathFinder{water, margin_m}.route({1080, -650}, {1050, 700}).waypoints);
  };
  CHECK(length_m(15) < 1400);
  CHECK(length_m(40) > 1550);
}

TEST_CASE("prepared water is kept, prepared anew when damaged, and bounded") {
  const storage::ScratchFolder folder;
  const GraphCache cache{folder.path()};
  int prepared = 0;
  const auto prepare = [&] { return Bytes(100, static_cast<std::uint8_t>(prepared += 1)); };
  CHECK(cache.get("a", prepare) == cache.get("a", prepare));
  CHECK(prepared == 1);
  storage::File{std::filesystem::directory_iterator{folder.path()} -> path(), storage::File::Mode::append}.append(
      as_bytes("x"));
  CHECK(cache.get("a", prepare) == Bytes(100, 2));
  CHECK(std::filesystem::exists(folder / "a.1.water.damaged-1"));
  for (int i = 0; i < 40; ++i) cache.get(std::to_string(i), prepare);
  CHECK(std::distance(std::filesystem::directory_iterator{folder.path()}, {}) == GraphCache::max_files);
}

TEST_CASE("the guard accepts every passage that the planner gives, also from inside the margin") {
  const RoutePlanner planner{test::fjord(), {}};
  Random random{3};
  const auto near_an_edge = [&](double least_m) {
    const Point open{random.uniform(-1400, 1400), random.uniform(-2400, 2400)};
    return planner.deep().outline().nearest_edge(open) +
           Point::polar(random.uniform(least_m, 20), random.uniform(0, 2 * pi));
  };
  int led_out = 0;
  for (int i = 0; i < 400; ++i) {
    const Point boat = near_an_edge(0);
    const Passage passage = planner.passage(boat, near_an_edge(10));
    if (!passage) continue;
    led_out += planner.deep().outline().clearance_m(boat) < 10 ? 1 : 0;
    const Point moved = boat + Point::polar(0.5, random.uniform(0, 2 * pi));
    if (planner.wet().outline().clearance_m(boat) > 1)
      CHECK_FALSE(planner.breach_from_boat(moved, passage.waypoints[1], 10, 10));
    CHECK(review_route(planner.deep(), 10, {passage.waypoints.begin() + 1, passage.waypoints.end()}).empty());
  }
  CHECK(led_out > 30);
}

TEST_CASE("a boat in the shallows is led out round a mole, not over it") {
  const RoutePlanner planner{test::sea_with({{Kind::depth_area, rectangle(0, -1000, 1000, 1000), 0, 2},
                                             {Kind::structure, Shape::line({{10, -30}, {10, 30}})}}),
                             {}};
  CHECK(planner.breach_from_boat({40, 0}, {-100, 0}, 10, 10));
  const Passage passage = planner.passage({40, 0}, {-100, 0});
  REQUIRE(passage);
  CHECK(Shape::line(passage.waypoints).distance_m(Shape::line({{10, -30}, {10, 30}})) >= 3);
  CHECK(chart::length_m(passage.waypoints) < 230);
  CHECK_THAT(planner.passage({400, 0}, {-100, 0}).refusal, Contains("no safe way leads out"));
}

TEST_CASE_METHOD(Bay, "a plan is held against the chart leg by leg, from the boat") {
  CHECK(verdict(plan({go(0, 100), go(300, 100)})) == "safe");
  CHECK_THAT(verdict(plan({go(300, 0)})),
             Contains("the way from the boat to step 'Goto' (Goto) meets land (Holm) at 63.44789"));
  CHECK_THAT(verdict(plan({go(0, 56), go(300, 56)})), Contains("step '2'") && Contains("passes 6 m from land"));
  CHECK_THAT(verdict(plan({go(0, 1100)})), Contains("a rock of unknown depth"));
  CHECK_THAT(verdict(plan({go(-1100, 0)})), Contains("not charted"));
  // Inside the margin the boat may leave, but neither go along nor come nearer.
  CHECK(verdict(plan({go(0, 0)}), {96, 0}) == "safe");
  CHECK(verdict(plan({go(95, 20)}), {96, 0}) != "safe");

  imc::PlanSpecification cycle = mission::plan_of("round", {go(0, 0), go(0, 100), go(300, 100), go(300, 0)});
  CHECK(verdict(plan(cycle)) == "safe");
  cycle.transitions.emplace_back(imc::PlanTransition{"4", "1"});
  CHECK_THAT(verdict(plan(cycle)), Contains("the way to step '1'"));
  const mission::Plan rerouted = plan(reviewer.reroute(plan(cycle), Point{}));
  CHECK(rerouted.steps().size() == 5);
  CHECK(rerouted.after(4) == 0);
}

TEST_CASE_METHOD(Bay, "all of a maneuver's area counts, and the way on from anywhere in it") {
  const auto loiter = [](float radius_m) { return placed(imc::Loiter{.speed = 1, .radius = radius_m}, 0, 250); };
  CHECK(verdict(plan({loiter(39)})) == "safe");
  CHECK_THAT(verdict(plan({loiter(80)})), Contains("the area of") && Contains("a rock"));
  CHECK(verdict(plan({placed(imc::StationKeeping{.radius = 1, .speed = 1}, 85, 0)})) != "safe");
  imc::Loiter track =
      placed(imc::Loiter{.speed = 1, .type = imc::Loiter::Type::racetrack, .radius = 10, .length = 200}, 0, 200);
  CHECK(verdict(plan({track})) == "safe");
  track.bearing = pi / 2;
  CHECK(verdict(plan({track})) != "safe");

  const imc::Rows rows = placed(
      imc::Rows{.speed = 1, .width = 100, .length = 200, .hstep = 100, .alternation = 100, .flags = 3}, -100, 250);
  CHECK_THAT(verdict(plan({rows})), Contains("the area of step 'Rows'"));

  const auto station = placed(imc::StationKeeping{.radius = 60, .duration = 10, .speed = 1}, 0, 75);
  CHECK(verdict(plan({go(0, 75), go(400, 75)})) == "safe");
  CHECK_THAT(verdict(plan({station, go(400, 75)})), Contains("the way to step '2'"));
  CHECK(verdict(plan(reviewer.reroute(plan({station, go(400, 75)}), Point{}))) == "safe");
}

TEST_CASE_METHOD(Bay, "rerouting keeps a plan's steps and actions, and refuses what no detour mends") {
  imc::PlanSpecification given = mission::plan_of(
      "survey",
      {go(300, 0),
       placed(
           imc::Rows{
               .speed = 1, .bearing = pi, .width = 40, .length = 300, .hstep = 40, .alternation = 100, .flags = 1},
           300, -20)});
  given.transitions = {imc::PlanTransition{"1", "2", "", {imc::Goto{}}}};
  const mission::Plan rerouted = plan(reviewer.reroute(plan(given), Point{}));
  REQUIRE(rerouted.steps().size() == 3);
  CHECK(rerouted.steps()[0].maneuver.maneuver_id == "Detour to 1");
  CHECK(mission::detour_mark.is_on(rerouted.specification(), "Detour to 1"));
  CHECK(rerouted.steps()[1].leaving_actions.size() == 1);
  CHECK(rerouted.steps()[2].maneuver.data.as<imc::FollowPath>() != nullptr);
  CHECK(verdict(rerouted) == "safe");
  CHECK_THROWS_WITH(reviewer.reroute(plan({go(150, 0)}), Point{}),
                    Contains("the goal is unsafe") && Contains("nearest safe place"));
}
