#include "routing/path_finder.hpp"

#include "base/error.hpp"

namespace lutra::routing {
namespace {

// One waypoint in place of the two at the ends of a leg: where the legs before and after it would meet.
struct Merger {
  Point meeting;
  double added_m = HUGE_VAL;
};

Merger merger_of(const Points& way, std::size_t leg) {
  if (leg == 0 || leg + 2 >= way.size()) return {};
  const Point in = way[leg] - way[leg - 1];
  const Point between = way[leg + 1] - way[leg];
  const Point out = way[leg + 2] - way[leg + 1];
  const double turn = cross(in, out);
  // A boat takes a turn of more than a right angle badly.
  if (cross(in, between) * turn <= 0 || cross(between, out) * turn <= 0 || dot(in, out) < 0) return {};
  const Point meeting = way[leg] + in * (cross(between, out) / turn);
  return {meeting, (meeting - way[leg]).length() + (way[leg + 1] - meeting).length() - between.length()};
}

}  // namespace

// The graph's margin is slightly wider than asked for, so a point that only just keeps the margin is moved into it.
std::optional<NavigationMesh::Spot> PathFinder::enter(Point point) const {
  if (auto spot = graph_.mesh().locate(point)) return spot;
  if (water_->outline().clearance_m(point) < margin_m_) return std::nullopt;
  const auto inside = graph_.mesh().nearest_inside(point);
  if (!inside || water_->outline().first_breach(point, *inside, margin_m_)) return std::nullopt;
  return graph_.mesh().locate(*inside);
}

Index PathFinder::region_of(Point point) const {
  const auto spot = graph_.mesh().locate(point);
  return spot ? graph_.mesh().regions[spot->triangle] : no_index;
}

std::string PathFinder::why_unsafe(Point point) const {
  const auto safe = graph_.mesh().nearest_inside(point);
  const std::string where = fmt::format("{} is {}", water_->name_of(point), water_->hazard_near(point));
  if (!safe) return where + "; no water on the chart is safe";
  return fmt::format("{}; the nearest safe place is {}, {:.0f} m away", where, water_->name_of(*safe),
                     (*safe - point).length());
}

Passage PathFinder::route(Point start, Point goal) const {
  const auto first = enter(start);
  if (!first) return {.refusal = "the start is unsafe: " + why_unsafe(start)};
  const auto last = enter(goal);
  if (!last) return {.refusal = "the goal is unsafe: " + why_unsafe(goal)};

  Points way = graph_.shortest_way(*first, *last);
  if (way.empty()) {
    const Point end = graph_.mesh().nearest_inside(goal, graph_.mesh().regions[first->triangle]).value_or(start);
    return {.refusal = fmt::format("no water that is deep and wide enough joins the start to the goal; the nearest "
                                   "that can be reached is {}, {:.0f} m from it and {}",
                                   water_->name_of(end), (end - goal).length(), water_->hazard_near(end))};
  }
  way.insert(way.begin(), start);
  way.push_back(goal);
  thin(way);
  // The graph comes from many geometric operations, so the route is checked against the safe water itself.
  const bool starts_inside = water_->outline().contains(start);
  for (std::size_t i = 1; i < way.size(); ++i) {
    if (!starts_inside || water_->outline().comes_within(way[i - 1], way[i], std::max(margin_m_, 1e-3)))
      throw Error{"the route that was found is not safe after {}", water_->name_of(way[i - 1])};
  }
  return {std::move(way), {}};
}

// Removes waypoints. A shortest route rounds a corner in many short legs, so the cheapest pairs of waypoints are
// merged.
void PathFinder::thin(Points& way) const {
  constexpr double most_added_share = 0.004;
  constexpr double worth_a_waypoint_m = 5;
  // A centimetre over, so that printing the waypoints cannot take them inside the margin.
  const auto is_clear = [&](Point from, Point to) {
    return !water_->outline().comes_within(from, to, margin_m_ + 0.01);
  };
  const auto drop_if_needless = [&](std::size_t i) {
    constexpr double slight_m = 1;
    const bool is_slight = (way[i] - chart::nearest_on_segment(way[i], way[i - 1], way[i + 1])).length() < slight_m;
    if (is_slight && is_clear(way[i - 1], way[i + 1])) way.erase(way.begin() + static_cast<std::ptrdiff_t>(i));
  };
  drop_if_needless(way.size() - 2);
  if (way.size() > 2) drop_if_needless(1);

  std::vector<Merger> mergers;
  for (std::size_t leg = 0; leg + 1 < way.size(); ++leg) mergers.push_back(merger_of(way, leg));
  for (double spare_m = most_added_share * chart::length_m(way);;) {
    const auto best = std::ranges::min_element(mergers, {}, &Merger::added_m);
    if (best->added_m > std::min(spare_m, worth_a_waypoint_m)) break;
    const std::size_t leg = best - mergers.begin();
    if (!is_clear(way[leg], best->meeting) || !is_clear(best->meeting, way[leg + 1])) {
      *best = {};
      continue;
    }
    spare_m -= best->added_m;
    way[leg + 1] = best->meeting;
    way.erase(way.begin() + (best - mergers.begin()));
    mergers.erase(best);
    for (const std::size_t beside : {leg - 1, leg}) mergers[beside] = merger_of(way, beside);
  }
}

}  // namespace lutra::routing
