#pragma once

#include <algorithm>
#include <vector>

#include "base/geodesy.hpp"

namespace lutra::chart {

/// A place on a chart's plane, in metres from its origin.
using Point = NorthEast;
using Points = std::vector<Point>;

/// A rectangle along the axes. It starts empty.
struct Box {
  Point low{HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL};

  static Box around(Point centre, double half_side_m) { return Box{centre, centre}.grown(half_side_m); }

  void include(Point point) {
    low = {std::min(low.north, point.north), std::min(low.east, point.east)};
    high = {std::max(high.north, point.north), std::max(high.east, point.east)};
  }
  Box grown(double by_m) const { return {low - Point{by_m, by_m}, high + Point{by_m, by_m}}; }
  bool is_empty() const { return low.north > high.north; }
  Point middle() const { return (low + high) * 0.5; }
  Point span() const { return high - low; }
};

/// The transverse Mercator plane that a chart is kept on.
struct Plane {
  /// Lengths are true to 0.5 % within this distance of the origin, and a chart may not reach farther.
  static constexpr double reach_m = 600e3;

  Position origin;

  /// A position far out of reach gives a point that is finite, and on no chart.
  Point to_point(Position position) const;
  Position to_position(Point point) const;

  /// What to add to a bearing on the plane to get one from true north.
  double convergence_rad(Position position) const;
};

/// The point between `from` and `to` that is nearest to `point`.
inline Point nearest_on_segment(Point point, Point from, Point to) {
  const Point along = to - from;
  const double squared_m2 = dot(along, along);
  return squared_m2 == 0 ? from : from + along * std::clamp(dot(point - from, along) / squared_m2, 0.0, 1.0);
}

/// The least distance between the line segment from `a` to `b` and that from `c` to `d`.
inline double distance_between_m(Point a, Point b, Point c, Point d) {
  if (cross(b - a, c - a) * cross(b - a, d - a) < 0 && cross(d - c, a - c) * cross(d - c, b - c) < 0) return 0;
  const auto squared_m2 = [](Point point, Point from, Point to) {
    const Point way = nearest_on_segment(point, from, to) - point;
    return dot(way, way);
  };
  return std::sqrt(std::min({squared_m2(a, c, d), squared_m2(b, c, d), squared_m2(c, a, b), squared_m2(d, a, b)}));
}

inline double length_m(const Points& line) {
  double sum_m = 0;
  for (std::size_t i = 1; i < line.size(); ++i) sum_m += (line[i] - line[i - 1]).length();
  return sum_m;
}

}  // namespace lutra::chart
