#include "routing/zone_detours.hpp"

namespace lutra::routing {
namespace {

// A track that passes nearer to a zone would have the guard take the helm.
constexpr double barring_m = 7;

// A detour leaves a track, and a way out ends, with about this much room.
constexpr double ample_room_m = 20;

// A point of a track, and the corner that comes before it or is it.
struct TrackPoint {
  Point place;
  std::size_t corner = 0;
  double room_m = 0;
};

// The corners, and between them points that are close together where a zone is near.
std::vector<TrackPoint> points_along(const zones::ZoneMap& zones, const Points& track) {
  constexpr double least_step_m = 3;
  std::vector<TrackPoint> points;
  for (std::size_t corner = 0; corner < track.size(); ++corner) {
    const Point leg = track[std::min(corner + 1, track.size() - 1)] - track[corner];
    for (double along_m = 0; along_m == 0 || along_m < leg.length();) {
      const Point place = along_m == 0 ? track[corner] : track[corner] + leg * (along_m / leg.length());
      points.push_back({place, corner, zones.permitted().clearance_m(place)});
      along_m += std::max(least_step_m, std::abs(points.back().room_m) - ample_room_m);
    }
  }
  return points;
}

// The first and last index of each barred stretch, widened to where the track has ample room, or ends.
std::vector<std::pair<std::size_t, std::size_t>> barred_spans(const std::vector<TrackPoint>& points) {
  const auto is_barred = [&](std::size_t i) { return points[i].room_m < barring_m; };
  std::size_t begin = 0;
  std::size_t end = points.size();
  while (begin < end && is_barred(begin)) ++begin;
  while (begin < end && is_barred(end - 1)) --end;
  std::vector<std::pair<std::size_t, std::size_t>> spans;
  for (std::size_t i = begin; i < end; ++i) {
    if (!is_barred(i)) continue;
    std::size_t first = i;
    while (first > begin && points[first].room_m < ample_room_m) --first;
    while (i + 1 < end && points[i].room_m < ample_room_m) ++i;
    spans.emplace_back(first, i);
  }
  return spans;
}

// In each direction, the first place that has ample room. The nearest come first.
Points places_outside(const RoutePlanner& planner, Point boat) {
  constexpr int directions = 48;
  constexpr double least_step_m = 2;
  const chart::Outline& safe = planner.deep().outline();
  const double wanted_m = planner.rules().limits.margin_m + planner.rules().turning_margin_m + 5;
  // A small operating area that is far off may lie between the evenly spread directions.
  const double first_rad = (safe.nearest_edge(boat) - boat).bearing_rad();
  Points places;
  for (int i = 0; i < directions; ++i) {
    for (double along_m = 0; along_m < zones::max_span_m;) {
      const Point place = boat + Point::polar(along_m, first_rad + 2 * pi * i / directions);
      const double lacking_m = wanted_m - safe.clearance_m(place);
      if (lacking_m <= 0) places.push_back(place);
      if (lacking_m <= 0) break;
      along_m += std::max(lacking_m, least_step_m);
    }
  }
  std::ranges::stable_sort(places, {}, [&](Point place) { return (place - boat).length(); });
  return places;
}

}  // namespace

Point landfall(const RoutePlanner& planner, Point from, Point home) {
  constexpr double reach_m = 500;
  const Point charted = planner.charted().nearest_goal(from, home, reach_m);
  if (planner.zones() == nullptr) return charted;
  // The near side of a zone that lies between the boat and its home is not home.
  const double margins_m = planner.rules().limits.margin_m + planner.rules().turning_margin_m;
  const bool is_in_zone = !planner.zones()->permitted().contains(charted);
  return planner.nearest_goal(from, charted, is_in_zone ? reach_m : 2 * margins_m);
}

Points way_out_of_zones(const RoutePlanner& planner, Point boat, const std::function<bool(Point)>& may_end_at) {
  const double margin_m = planner.rules().limits.margin_m;
  const zones::ZoneMap others = planner.zones()->without_those_at(boat, 1);
  std::optional<RoutePlanner> round_others;
  Points best;
  double best_m = HUGE_VAL;
  for (const Point end : places_outside(planner, boat)) {
    if ((end - boat).length() >= best_m) break;
    if (!may_end_at(end)) continue;
    Points way = planner.charted().passage(boat, end).waypoints;
    // A planner is slow to build, so one for the other zones is built only if they are in the way.
    if (!way.empty() && chart::length_m(way) < best_m && !others.barring(way, margin_m).empty()) {
      if (!round_others) round_others = planner.with_other_zones(others.zones());
      way = round_others->passage(boat, end).waypoints;
    }
    if (way.empty() || chart::length_m(way) >= best_m) continue;
    best_m = chart::length_m(way);
    best = std::move(way);
  }
  return best;
}

Points way_back_out(const zones::ZoneMap& zones, const Points& track) {
  const Points back{track.rbegin(), track.rend()};
  const std::vector<TrackPoint> points = points_along(zones, back);
  auto end = std::ranges::find_if(points, [](const TrackPoint& point) { return point.room_m >= ample_room_m; });
  if (end == points.end()) end = std::ranges::max_element(points, {}, &TrackPoint::room_m);
  if (end == points.end() || end->room_m < barring_m) return {};
  Points way{back.begin(), back.begin() + static_cast<std::ptrdiff_t>(end->corner) + 1};
  way.push_back(end->place);
  return way;
}

std::vector<Points> barred_stretches(const zones::ZoneMap& zones, const Points& track) {
  const std::vector<TrackPoint> points = points_along(zones, track);
  std::vector<Points> stretches;
  for (const auto& [first, last] : barred_spans(points)) {
    Points& stretch = stretches.emplace_back();
    for (std::size_t i = first; i <= last; ++i) stretch.push_back(points[i].place);
  }
  return stretches;
}

Points track_round_zones(const RoutePlanner& planner, const Points& track) {
  const std::vector<TrackPoint> points = points_along(*planner.zones(), track);
  Points rerouted;
  std::size_t next_corner = 0;
  for (const auto& [first, last] : barred_spans(points)) {
    // The boat sails the track backwards. Where that was in shallow water, the detour ends at the nearest safe place.
    constexpr double reach_m = 50;
    const Point from = points[last].place;
    const Points detour = planner.passage(from, planner.nearest_goal(from, points[first].place, reach_m)).waypoints;
    if (detour.empty()) continue;
    for (; next_corner <= points[first].corner; ++next_corner) rerouted.push_back(track[next_corner]);
    rerouted.push_back(points[first].place);
    rerouted.insert(rerouted.end(), detour.rbegin(), detour.rend());
    next_corner = points[last].corner + 1;
  }
  rerouted.insert(rerouted.end(), track.begin() + static_cast<std::ptrdiff_t>(next_corner), track.end());
  const auto is_same = [](Point one, Point other) { return (one - other).length() < 0.1; };
  rerouted.erase(std::unique(rerouted.begin(), rerouted.end(), is_same), rerouted.end());
  return rerouted;
}

}  // namespace lutra::routing
