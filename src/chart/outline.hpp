#pragma once

#include <memory>
#include <optional>

#include "chart/shape.hpp"

namespace lutra::chart {

/// The edge of some polygons, indexed to answer in microseconds. Any number of threads may query it at once.
class Outline {
public:
  explicit Outline(const Shape& polygons);

  bool contains(Point point) const;

  /// Far off the plane if there are no polygons.
  Point nearest_edge(Point point) const;

  /// The distance to the edge: positive inside, and negative outside.
  double clearance_m(Point point) const;

  /// Where a straight way first leaves the polygons, or comes nearer to their edge than a margin. The margin changes
  /// evenly from the one end to the other.
  std::optional<Point> first_breach(Point from, Point to, double from_margin_m, double to_margin_m) const;
  std::optional<Point> first_breach(Point from, Point to, double margin_m) const {
    return first_breach(from, to, margin_m, margin_m);
  }

  /// Whether a straight way comes nearer to the edge than that, from either side. It is the quickest of these.
  bool comes_within(Point from, Point to, double distance_m) const;

  /// A corner of the edge that lies within a convex polygon, if any does.
  std::optional<Point> corner_within(const Points& convex_ring) const;

  /// Whether one is a copy of the other.
  bool operator==(const Outline&) const = default;

private:
  struct Index;

  std::shared_ptr<const Index> index_;
};

}  // namespace lutra::chart
