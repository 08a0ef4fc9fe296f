#include "hunt/search_area.hpp"

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

SearchArea::SearchArea(const chart::Shape& shape) : outline_{shape} {
  for (const double room_m : {25.0, 2.0}) {
    const chart::Shape inner = shape.grown(-room_m, 1);
    if (!inner.is_empty()) graphs_.emplace_back(inner);
  }
}

// The point at which a route is farthest outside the area; empty if it stays inside. A boat that starts just outside
// may not go farther out. One that comes from far off is not restricted until it is near.
std::optional<Point> SearchArea::farthest_out(Point from, const chart::Points& way) const {
  constexpr double drifted_m = 100;
  constexpr double step_m = 5;
  constexpr double slack_m = 1;
  double deepest_m = -HUGE_VAL;
  double least_m = 0;
  std::optional<Point> farthest;
  for (const Point to : way) {
    const double leg_m = (to - from).length();
    for (double along_m = 0; along_m < leg_m;) {
      const Point place = from + (to - from) * (along_m / leg_m);
      const double inside_m = outline_.clearance_m(place);
      if (deepest_m > -drifted_m && inside_m < std::min(deepest_m, least_m) - slack_m) {
        least_m = inside_m;
        farthest = place;
      }
      deepest_m = std::max(deepest_m, inside_m);
      along_m += std::max(step_m, std::abs(inside_m) / 2);
    }
    from = to;
  }
  return farthest;
}

chart::Points SearchArea::bends_between(Point from, Point to) const {
  for (const routing::VisibilityGraph& graph : graphs_) {
    const auto enter = [&mesh = graph.mesh()](Point place) {
      const auto spot = mesh.locate(place);
      return spot ? spot : mesh.locate(mesh.nearest_inside(place).value_or(place));
    };
    const auto start = enter(from);
    const auto goal = enter(to);
    chart::Points way = start && goal ? graph.shortest_way(*start, *goal) : chart::Points{};
    if (way.empty()) continue;
    // The route's ends are only where it enters and leaves the graph. They are dropped unless they keep the boat
    // inside.
    if (way.size() > 1 && !is_left_by(from, {way[1]})) way.erase(way.begin());
    if (!is_left_by(way.size() > 1 ? way[way.size() - 2] : from, {to})) way.pop_back();
    chart::Points whole = way;
    whole.push_back(to);
    if (!is_left_by(from, whole)) return way;
  }
  return {};
}

// The first safe place going inwards from `place`. An area's edge often crosses an island, and this finds its inner
// side.
std::optional<Point> SearchArea::safe_place_inward_of(const routing::RoutePlanner& planner, Point place) const {
  constexpr double step_m = 10;
  const Point edge = outline_.nearest_edge(place);
  const bool is_inside = outline_.contains(place);
  const Point step = Point::polar(step_m, (is_inside ? place - edge : edge - place).bearing_rad());
  for (Point next = is_inside ? place : edge + step; outline_.contains(next); next = next + step) {
    if (can_stop_at(planner, next)) return next;
  }
  return std::nullopt;
}

chart::Points SearchArea::way_past_islands(const routing::RoutePlanner& planner, Point from, Point to) const {
  chart::Points shortest = hunt::way_between(planner, from, to);
  const auto outside = farthest_out(from, shortest);
  const auto bend = outside ? safe_place_inward_of(planner, *outside) : std::nullopt;
  if (!bend) return shortest;
  chart::Points way = hunt::way_between(planner, from, *bend);
  const chart::Points rest = hunt::way_between(planner, *bend, to);
  if (way.empty() || rest.empty()) return shortest;
  way.insert(way.end(), rest.begin(), rest.end());
  return is_left_by(from, way) ? shortest : way;
}

chart::Points SearchArea::way_between(const routing::RoutePlanner& planner, Point from, Point to) const {
  chart::Points shortest = hunt::way_between(planner, from, to);
  if (!is_left_by(from, shortest)) return shortest;
  chart::Points way;
  const auto go_on_to = [&](Point place) {
    const chart::Points legs = way_past_islands(planner, way.empty() ? from : way.back(), place);
    way.insert(way.end(), legs.begin(), legs.end());
    return !legs.empty();
  };
  for (const Point bend : bends_between(from, to)) {
    const auto place = safe_place_inward_of(planner, bend);
    if (place && (*place - (way.empty() ? from : way.back())).length() > arrival_m) go_on_to(*place);
  }
  return go_on_to(to) ? way : shortest;
}

}  // namespace lutra::hunt
