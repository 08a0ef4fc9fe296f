#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/bytes.hpp"
#include "chart/plane.hpp"

struct GEOSGeom_t;

namespace lutra::chart {

/// Points, lines or polygons that never change, over GEOS. One shape and its copies belong to one thread at a time.
/// Every call throws Error if GEOS fails.
class Shape {
public:
  /// An empty one.
  Shape();

  static Shape point(Point point);
  static Shape line(const Points& points);

  /// The ring need not repeat its first point.
  static Shape polygon(Points ring);
  static Shape rectangle(const Box& box);

  /// Side by side, without merging them.
  static Shape collection(const std::vector<Shape>& shapes);
  static Shape union_of(const std::vector<Shape>& shapes);

  /// Well-known binary, with east for x.
  static Shape from_wkb(ByteView bytes);
  Bytes wkb() const;

  bool is_empty() const;

  /// 0 for points, 1 for lines and 2 for areas; the highest in a collection.
  int dimension() const;
  double area_m2() const;
  Box bounds() const;

  /// Its single points, lines and polygons.
  std::vector<Shape> parts() const;

  /// Each point, line and ring. A ring ends on its first point, and a polygon's holes follow its outer ring.
  std::vector<Points> paths() const;

  bool intersects(const Shape& other) const;
  double distance_m(const Shape& other) const;
  Point nearest_to(Point point) const;

  /// Wider by `by_m`, or narrower if that is negative. A quarter circle takes `chords` straight pieces.
  Shape grown(double by_m, int chords = 8) const;
  Shape minus(const Shape& other) const;
  Shape intersection(const Shape& other) const;
  Shape convex_hull() const;

  /// Only its polygons.
  Shape areas() const;

  /// With self-crossing rings and the like put right.
  Shape mended() const;

  /// With its corners on a lattice, and still valid.
  Shape snapped(double step_m) const;

  /// Quick, and good for drawing only.
  Shape cropped(const Box& box) const;
  Shape simplified(double tolerance_m) const;

  /// With `move` applied to each corner.
  Shape moved(const std::function<Point(Point)>& move) const;

  /// With corners added so that no edge is longer than `longest`.
  Shape densified(double longest) const;

private:
  explicit Shape(GEOSGeom_t* owned);
  explicit Shape(std::shared_ptr<const GEOSGeom_t> shared) : handle_{std::move(shared)} {}

  std::shared_ptr<const GEOSGeom_t> handle_;
};

}  // namespace lutra::chart
