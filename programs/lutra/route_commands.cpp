#include <nlohmann/json.hpp>

#include "base/output_name.hpp"
#include "chart/drawing.hpp"
#include "chart/fjord.hpp"
#include "chart_places.hpp"
#include "commands.hpp"
#include "routing/plan_review.hpp"
#include "routing/route_files.hpp"
#include "storage/file.hpp"

namespace lutra::cli {
namespace {

using routing::GivenRoute;

namespace fs = std::filesystem;
using chart::Point;
using chart::Points;
using Clock = std::chrono::steady_clock;

routing::GraphCache users_cache() {
  const char* cache = std::getenv("XDG_CACHE_HOME");
  const char* home = std::getenv("HOME");
  routing::GraphCache store{cache != nullptr && *cache != 0 ? fs::path{cache} / "lutra/water"
                            : home != nullptr               ? fs::path{home} / ".cache/lutra/water"
                                                            : fs::path{}};
  store.on_trouble = [](const std::string& text) { fmt::print(stderr, "warning: {}\n", text); };
  return store;
}

chart::Limits limits_of(const ChartFlags& flags) { return {flags.least_depth_m, flags.margin_m, flags.water_level_m}; }

double rounded(double value, double step) { return std::round(value / step) / (1 / step); }

double milliseconds(Clock::duration span) { return rounded(1000 * to_seconds(span), 0.001); }

// Checks routes and plans against one chart, and prepares only the part of it that they need.
class Checker {
public:
  explicit Checker(const ChartFlags& flags)
      : chart_{std::make_shared<chart::Chart>(chart::open_chart(flags.chart))}, limits_{limits_of(flags)} {
    if (!flags.from.empty()) boat_ = point_of(*chart_, "--from", flags.from);
  }

  const chart::Chart& chart() const { return *chart_; }

  Points points_of(const GivenRoute& route) const {
    Points points;
    if (boat_) points.push_back(*boat_);
    for (const Position waypoint : route.waypoints) points.push_back(chart_->plane().to_point(waypoint));
    return points;
  }

  std::vector<routing::UnsafePlace> check(const GivenRoute& route) {
    if (route.plan && !pilot_) pilot_.emplace(chart_, routing::RouteRules{limits_}, users_cache());
    if (route.plan) return routing::PlanReviewer{*pilot_, {}}.review(*route.plan, boat_);
    if (!water_) water_.emplace(chart_, limits_.charted_depth_m(), users_cache());
    return routing::review_route(*water_, limits_.margin_m, points_of(route));
  }

private:
  std::shared_ptr<const chart::Chart> chart_;
  chart::Limits limits_;
  std::optional<Point> boat_;
  std::optional<routing::NavigableWater> water_;
  std::optional<routing::RoutePlanner> pilot_;
};

chart::Box view_of(const ChartFlags& flags, const Checker& checker, const std::vector<GivenRoute>& routes) {
  chart::Box box;
  for (const GivenRoute& route : routes) {
    for (const Point point : checker.points_of(route)) box.include(point);
  }
  box = box.is_empty() ? checker.chart().coverage().bounds() : box.grown(100);
  if (box.is_empty()) box = chart::Box::around({}, 1000);
  if (flags.at.empty() && flags.radius_m == 0) return box;
  return chart::Box::around(flags.at.empty() ? box.middle() : point_of(checker.chart(), "--at", flags.at),
                            flags.radius_m > 0 ? flags.radius_m : 1000);
}

}  // namespace

int chart_plan(const ChartFlags& flags) {
  const auto began = Clock::now();
  const auto chart = std::make_shared<const chart::Chart>(chart::open_chart(flags.chart));
  const Point start = point_of(*chart, "--from", flags.from);
  const Point goal = point_of(*chart, "--to", flags.to);
  const routing::GraphCache store = users_cache();
  const routing::PathFinder router{
      std::make_shared<routing::NavigableWater>(chart, limits_of(flags).charted_depth_m(), store), flags.margin_m,
      store};
  const auto prepared = Clock::now();
  const routing::Passage passage = router.route(start, goal);
  const auto searched = Clock::now();
  if (!passage) {
    fmt::print(stderr, "No route at {} m of depth and {} m of margin: {}.\n", flags.least_depth_m, flags.margin_m,
               passage.refusal);
    return exit_no;
  }
  const double length_m = chart::length_m(passage.waypoints);
  const control::SpeedTable speeds;
  const routing::Cost cost = routing::cost_of(length_m, {flags.speed_mps}, speeds);
  const imc::Json properties{
      {"length_m", rounded(length_m, 0.1)},          {"speed_mps", speeds.to_mps({flags.speed_mps})},
      {"time_s", rounded(cost.time_s, 1)},           {"energy_wh", rounded(cost.energy_wh, 0.1)},
      {"min_depth_m", flags.least_depth_m},          {"margin_m", flags.margin_m},
      {"water_level_m", flags.water_level_m},        {"search_ms", milliseconds(searched - prepared)},
      {"prepare_ms", milliseconds(prepared - began)}};
  const imc::Json line{{"type", "LineString"}, {"coordinates", coordinates_of(passage.waypoints, chart->plane())}};
  fmt::print("{}\n", imc::to_line({{"type", "Feature"}, {"properties", properties}, {"geometry", line}}));
  return exit_yes;
}

int chart_check(const ChartFlags& flags) {
  Checker checker{flags};
  bool is_safe = true;
  for (const GivenRoute& route : routing::read_routes(flags.routes, flags.plan_id)) {
    const std::vector<routing::UnsafePlace> findings = checker.check(route);
    for (const routing::UnsafePlace& finding : findings) fmt::print("UNSAFE {}: {}\n", route.name, finding.text);
    if (findings.empty()) fmt::print("ok     {}: {:.0f} m\n", route.name, chart::length_m(checker.points_of(route)));
    is_safe = is_safe && findings.empty();
  }
  return is_safe ? exit_yes : exit_no;
}

int chart_render(const ChartFlags& flags) {
  choose_format(flags.out, {{"svg", {".svg"}}});
  Checker checker{flags};
  const std::vector<GivenRoute> routes = routing::read_routes(flags.routes, flags.plan_id);
  chart::Drawing drawing{view_of(flags, checker, routes), 1200};
  drawing.add_chart(checker.chart(), limits_of(flags).charted_depth_m());
  for (std::size_t i = 0; i < routes.size(); ++i) {
    const char* colour = chart::Drawing::colour(i);
    const Points points = checker.points_of(routes[i]);
    drawing.add_line(points, fmt::format(R"(stroke="{}" stroke-width="2")", colour));
    for (const Point point : points) drawing.add_dot(point, fmt::format(R"(r="2.5" fill="{}")", colour));
    for (const routing::UnsafePlace& finding : checker.check(routes[i]))
      drawing.add_dot(finding.place, R"(r="9" fill="none" stroke="#d00000" stroke-width="2.5")");
    if (constexpr std::size_t most_keys = 6; routes.size() <= most_keys) drawing.add_key(routes[i].name, colour);
  }
  const std::string svg =
      drawing.svg(fs::path{flags.chart}.filename().string(),
                  fmt::format("blue: under {:g} m · grey: not charted · red ring: unsafe · not for navigation",
                              flags.least_depth_m));
  flags.out.empty() ? fmt::print("{}", svg) : storage::replace_file(flags.out, as_bytes(svg));
  return exit_yes;
}

}  // namespace lutra::cli
