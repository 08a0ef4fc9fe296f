#include "chart/outline.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/geometries/segment.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/distance/cartesian.hpp>
#include <boost/geometry/strategies/index/cartesian.hpp>
#include <boost/iterator/function_output_iterator.hpp>

namespace lutra::chart {
namespace {

namespace geometry = boost::geometry;
using Corner = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Segment = geometry::model::segment<Corner>;

Corner corner_of(Point point) { return {point.east, point.north}; }
Point point_of(const Corner& corner) { return {corner.get<1>(), corner.get<0>()}; }

}  // namespace

struct Outline::Index {
  geometry::index::rtree<Segment, geometry::index::linear<8>> tree;

  // Calls `visit` with the ends of each edge that meets the box.
  template <class Visit>
  void search(const Box& box, const Visit& visit) const {
    const geometry::model::box<Corner> window{corner_of(box.low), corner_of(box.high)};
    tree.query(geometry::index::intersects(window), boost::make_function_output_iterator([&](const Segment& edge) {
                 visit(point_of(edge.first), point_of(edge.second));
               }));
  }
};

Outline::Outline(const Shape& polygons) {
  std::vector<Segment> edges;
  for (const Points& ring : polygons.paths()) {
    for (std::size_t i = 1; i < ring.size(); ++i) edges.emplace_back(corner_of(ring[i - 1]), corner_of(ring[i]));
  }
  index_ = std::make_shared<Index>(Index{{edges.begin(), edges.end()}});
}

bool Outline::contains(Point point) const {
  bool is_inside = false;
  index_->search(Box{point, {point.north, 4 * Plane::reach_m}}.grown(1e-3), [&](Point from, Point to) {
    if (from.north > to.north) std::swap(from, to);
    if (from.north <= point.north && point.north < to.north && cross(to - from, point - from) > 0)
      is_inside = !is_inside;
  });
  return is_inside;
}

Point Outline::nearest_edge(Point point) const {
  Segment edge;
  if (index_->tree.query(geometry::index::nearest(corner_of(point), 1), &edge) == 0) return {-4 * Plane::reach_m, 0};
  return nearest_on_segment(point, point_of(edge.first), point_of(edge.second));
}

double Outline::clearance_m(Point point) const {
  return (nearest_edge(point) - point).length() * (contains(point) ? 1 : -1);
}

bool Outline::comes_within(Point from, Point to, double distance_m) const {
  // The box of a long diagonal would hold half the chart.
  constexpr double piece_m = 400;
  const int pieces = 1 + static_cast<int>((to - from).length() / piece_m);
  const double squared_reach = dot(to - from, to - from) * distance_m * distance_m;
  bool is_near = false;
  for (int piece = 0; piece < pieces && !is_near; ++piece) {
    Box box;
    for (const double end : {piece, piece + 1}) box.include(from + (to - from) * (end / pieces));
    index_->search(box.grown(distance_m), [&](Point a, Point b) {
      const double a_side = cross(to - from, a - from);
      const double b_side = cross(to - from, b - from);
      const bool is_far_aside = a_side * b_side > 0 && std::min(a_side * a_side, b_side * b_side) > squared_reach;
      is_near = is_near || (!is_far_aside && distance_between_m(from, to, a, b) < distance_m);
    });
  }
  return is_near;
}

std::optional<Point> Outline::first_breach(Point from, Point to, double from_margin_m, double to_margin_m) const {
  constexpr double least_margin_m = 1e-3;
  constexpr double usual_piece_m = 25;
  constexpr double finest_piece_m = 0.1;
  const double whole_m = std::max((to - from).length(), 1e-9);
  const double widening = (to_margin_m - from_margin_m) / whole_m;
  const auto at = [&](double along_m) { return from + (to - from) * (along_m / whole_m); };
  const auto margin_at = [&](double along_m) { return std::max(from_margin_m + widening * along_m, least_margin_m); };
  if (!contains(from)) return from;

  // In open water it advances by the spare clearance, which is sure to be safe. Near the edge each piece is tested
  // exactly.
  double piece_m = usual_piece_m;
  for (double along_m = 0; along_m < whole_m;) {
    const Point here = at(along_m);
    const double leap_m = ((nearest_edge(here) - here).length() - margin_at(along_m)) / (1 + std::max(widening, 0.0));
    const double end_m = std::min(along_m + std::max(leap_m, piece_m), whole_m);
    if (leap_m >= piece_m || !comes_within(here, at(end_m), std::max(margin_at(along_m), margin_at(end_m)))) {
      along_m = end_m;
      piece_m = std::min(2 * piece_m, usual_piece_m);
    } else if (piece_m < finest_piece_m) {
      return here;
    } else {
      piece_m /= 4;
    }
  }
  return std::nullopt;
}

std::optional<Point> Outline::corner_within(const Points& convex_ring) const {
  Box box;
  for (const Point corner : convex_ring) box.include(corner);
  std::optional<Point> found;
  index_->search(box, [&](Point corner, Point /*next*/) {
    std::size_t to_the_left = 0;
    for (std::size_t i = 1; i < convex_ring.size(); ++i)
      to_the_left += cross(convex_ring[i] - convex_ring[i - 1], corner - convex_ring[i - 1]) > 0 ? 1 : 0;
    if (to_the_left == 0 || to_the_left + 1 == convex_ring.size()) found = corner;
  });
  return found;
}

}  // namespace lutra::chart
