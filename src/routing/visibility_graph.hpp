#pragma once

#include <vector>

#include "routing/navigation_mesh.hpp"

namespace lutra::routing {

/// Finds shortest routes through polygons, by A* over a pruned visibility graph. Any number of threads may search at
/// once.
///
/// A shortest route is like a taut string: straight lines that bend only at corners which jut into the water. So those
/// corners are the graph's nodes, and its edges are the lines of sight between them.
///
/// 1. Margins. NavigableWater shrinks the safe water by the margin first, so the boat is a point here, and may touch a
///    corner. RoutePlanner asks for the safety margin plus a turning margin, since a boat cuts its turns. It adds a
///    straight leg for a start or goal that lies outside the shrunken water.
/// 2. Navigation mesh. The water is triangulated on a centimetre lattice, so all tests of sides are exact. Lines of
///    sight are found by walking through neighbouring triangles (NavigationMesh::cast_beams()). The cost thus depends
///    on what a corner can see, and not on the chart's size.
/// 3. Pruning. A taut string is tangent to each corner: both of the corner's walls lie on one side of it. Only lines
///    that are tangent at both ends are stored. They leave a corner within two narrow wedges, so only those are
///    searched.
/// 4. A*. The start and goal are linked to the corners that they see. The heuristic is the straight distance to the
///    goal, which never overestimates, so the result is the shortest. A line is skipped if the route would bend away
///    from the corner.
///
/// PathFinder then removes needless waypoints, and checks the route against the water that was not shrunk.
class VisibilityGraph {
public:
  /// Lines beyond `max_lines` are not stored, but found again by each search that needs them.
  explicit VisibilityGraph(const chart::Shape& polygons, std::size_t max_lines = 8'000'000);

  /// For GraphCache only: the bytes depend on the build and the kind of machine.
  Bytes to_bytes() const;
  static VisibilityGraph from_bytes(ByteView bytes);

  const NavigationMesh& mesh() const { return mesh_; }

  /// The waypoints from `start` to `goal`, both included. Empty if no water connects them.
  Points shortest_way(NavigationMesh::Spot start, NavigationMesh::Spot goal) const;

private:
  struct Corner {
    LatticePoint place;
    LatticePoint back;  // `back` and `ahead` point along the two walls, which have the water on their left.
    LatticePoint ahead;
    Index triangle;  // The triangle at the wall ahead.
    Index vertex;

    bool is_tangent_from(LatticePoint viewpoint) const;
  };

  VisibilityGraph() = default;

  void find_corners();

  template <class Visit>
  void visit_fan(Index triangle, Index vertex, const Visit& visit) const;

  std::vector<Index> lines_from(Index index) const;

  // Also tells whether `target` is in sight.
  std::vector<Index> lines_from(NavigationMesh::Spot viewpoint, NavigationMesh::Spot target, bool& sees_target) const;

  // Maps indices into corner_at_ to corners, and keeps those to which a line from `viewpoint` is tangent.
  std::vector<Index> tangent_among(std::vector<Index> seen, LatticePoint viewpoint) const;

  NavigationMesh mesh_;
  std::vector<Corner> corners_;
  std::vector<Index> corner_at_;  // At 3 * triangle + k: the node at that vertex, or no_index.
  // Corner i sees the corners in lines_ from first_line_[i] up to first_line_[i + 1].
  std::vector<std::uint32_t> first_line_;
  std::vector<Index> lines_;
};

}  // namespace lutra::routing
