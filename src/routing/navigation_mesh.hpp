#pragma once

#include <optional>
#include <vector>

#include "chart/shape.hpp"
#include "chart/triangulation.hpp"

namespace lutra::routing {

using chart::Index;
using chart::LatticePoint;
using chart::no_index;
using chart::Point;
using chart::Points;

/// The water's polygons as a constrained Delaunay triangulation, whose "walls" are the edges of the water. It answers
/// what is in sight from a point, and which waters are connected. visibility_graph.hpp explains its use.
struct NavigationMesh {
  chart::Triangulation triangulation;
  std::vector<Index> regions;  ///< For each triangle, the polygon that it is in, or no_index.

  /// A point that is strictly inside one triangle of the polygons.
  struct Spot {
    LatticePoint point;
    Index triangle = no_index;
  };

  /// The directions from `right` anticlockwise to `left`, which are less than half a turn.
  struct Wedge {
    LatticePoint right;
    LatticePoint left;

    bool holds(LatticePoint direction) const { return cross(right, direction) >= 0 && cross(direction, left) >= 0; }
  };

  /// A wedge of lines of sight that leaves a triangle through one of its edges.
  struct Beam {
    Index triangle;
    int edge;
    Wedge wedge;
  };

  static NavigationMesh of(const chart::Shape& polygons);

  /// Within a centimetre or two of `point`; empty outside the polygons.
  std::optional<Spot> locate(Point point) const;

  /// The nearest place just inside the polygons; or inside `region`, if that is given.
  std::optional<Point> nearest_inside(Point point, Index region = no_index) const;

  /// Finds what is visible from `viewpoint`, by triangular expansion. Each beam goes from triangle to triangle. A
  /// corner inside its wedge splits it in two, and a wall stops it. `enter` gets each triangle that a beam enters, the
  /// corner opposite the edge that it came through, and the wedge. `beams` is empty afterwards.
  template <class Enter>
  void cast_beams(LatticePoint viewpoint, std::vector<Beam>& beams, const Enter& enter) const {
    while (!beams.empty()) {
      auto [from, edge, wedge] = beams.back();
      beams.pop_back();
      while (!triangulation.triangles[from].is_wall[edge]) {
        const Index index = triangulation.triangles[from].neighbours[edge];
        const chart::Triangle& triangle = triangulation.triangles[index];
        const int k = triangle.edge_towards(from);
        enter(index, k, wedge);
        const LatticePoint apex = triangulation.vertices[triangle.corners[k]] - viewpoint;
        const bool passes_right = cross(wedge.right, apex) > 0;
        const bool passes_left = cross(apex, wedge.left) > 0;
        if (!passes_right && !passes_left) break;
        if (passes_right && passes_left) {
          beams.push_back({index, chart::before(k), {apex, wedge.left}});
          wedge.left = apex;
        }
        from = index;
        edge = passes_right ? chart::after(k) : chart::before(k);
      }
    }
  }

  LatticePoint corner(Index triangle, int k) const {
    return triangulation.vertices[triangulation.triangles[triangle].corners[k]];
  }
};

}  // namespace lutra::routing
