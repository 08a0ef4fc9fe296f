#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "chart/plane.hpp"

namespace lutra::chart {

/// A point in whole centimetres, so that every test of which side it lies on is exact.
struct LatticePoint {
  static constexpr double step_m = 0.01;

  std::int32_t east = 0;
  std::int32_t north = 0;

  static LatticePoint nearest_to(Point point) {
    return {static_cast<std::int32_t>(std::lround(point.east / step_m)),
            static_cast<std::int32_t>(std::lround(point.north / step_m))};
  }
  Point point() const { return {north * step_m, east * step_m}; }

  friend LatticePoint operator-(LatticePoint a, LatticePoint b) { return {a.east - b.east, a.north - b.north}; }
  friend bool operator==(LatticePoint, LatticePoint) = default;

  /// Positive if `b` points anticlockwise of `a`.
  friend std::int64_t cross(LatticePoint a, LatticePoint b) {
    return std::int64_t{a.east} * b.north - std::int64_t{a.north} * b.east;
  }
};

/// Positive if `point` is to the left of the line from `from` to `to`.
inline std::int64_t side_of(LatticePoint from, LatticePoint to, LatticePoint point) {
  return cross(to - from, point - from);
}

using Index = std::int32_t;
inline constexpr Index no_index = -1;

/// The corner after, and before, corner `k` of a triangle.
constexpr int after(int k) { return k == 2 ? 0 : k + 1; }
constexpr int before(int k) { return k == 0 ? 2 : k - 1; }

/// Corners go anticlockwise, and edge `k` lies opposite corner `k`.
struct Triangle {
  std::array<Index, 3> corners;
  std::array<Index, 3> neighbours;
  std::array<bool, 4> is_wall{};  // The fourth only fills the padding.

  int corner_at(Index vertex) const { return corners[0] == vertex ? 0 : corners[1] == vertex ? 1 : 2; }
  int edge_towards(Index triangle) const { return neighbours[0] == triangle ? 0 : neighbours[1] == triangle ? 1 : 2; }
};

/// A constrained Delaunay triangulation. It fills a frame, which is one huge triangle round all the points, and whose
/// corners are the last three vertices.
///
/// Points are inserted one at a time. Each splits the triangle that holds it in three, and edges are then flipped until
/// no triangle's circumcircle holds another vertex (Lawson's method). Each wall, which is an edge that must exist, is
/// then forced in by flipping the edges that cross it. All tests use integers, so rounding cannot break the mesh.
struct Triangulation {
  std::vector<LatticePoint> vertices;
  std::vector<Triangle> triangles;

  /// Triangulates `points`, with each of `walls` as an edge. Vertices keep their indices in `points`; of equal points
  /// only one is used. Points must be within Plane::reach_m. @throws Error if walls cross.
  static Triangulation of(std::vector<LatticePoint> points, const std::vector<std::pair<Index, Index>>& walls = {});

  /// A triangle that holds `point`, perhaps on its edge, or no_index outside the frame. It walks from `start`.
  Index locate(LatticePoint point, Index start) const;

  bool is_frame(Index vertex) const { return static_cast<std::size_t>(vertex) + 3 >= vertices.size(); }
};

}  // namespace lutra::chart
