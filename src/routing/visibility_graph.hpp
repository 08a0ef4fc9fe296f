#pragma once

#include <vector>

#include "routing/navigation_mesh.hpp"

namespace lutra::routing {

/// Finds shortest ways through polygons, by A* over a pruned visibility graph. A shortest way bends only round corners
/// that jut into the water, and only grazes them, so the graph holds just the lines that graze a corner at both ends.
/// Any number of threads may search it at once.
class VisibilityGraph {
public:
  /// Lines beyond `max_lines` are not stored, but found again by each search that needs them.
  explicit VisibilityGraph(const chart::Shape& polygons, std::size_t max_lines = 8'000'000);

  /// For the same build on the same kind of machine: a cache, and no format to keep.
  Bytes to_bytes() const;
  static VisibilityGraph from_bytes(ByteView bytes);

  const NavigationMesh& mesh() const { return mesh_; }

  /// From the one to the other. Empty if they are in different regions.
  Points shortest_way(NavigationMesh::Spot start, NavigationMesh::Spot goal) const;

private:
  struct Corner {
    LatticePoint place;
    LatticePoint back;  // Along the walls, which have the water on their left.
    LatticePoint ahead;
    Index triangle;  // The one on the wall ahead.
    Index vertex;

    bool is_grazed_from(LatticePoint eye) const;
  };

  VisibilityGraph() = default;

  void find_corners();

  template <class Visit>
  void visit_fan(Index triangle, Index vertex, const Visit& visit) const;

  std::vector<Index> lines_from(Index index) const;

  // Also tells whether `target` is in sight.
  std::vector<Index> lines_from(NavigationMesh::Spot eye, NavigationMesh::Spot target, bool& sees_target) const;

  // From places in corner_at_ to the corners there that a line from `eye` grazes.
  std::vector<Index> grazed_among(std::vector<Index> seen, LatticePoint eye) const;

  NavigationMesh mesh_;
  std::vector<Corner> corners_;
  std::vector<Index> corner_at_;  // For each triangle's three.
  std::vector<std::uint32_t> first_line_;
  std::vector<Index> lines_;
};

}  // namespace lutra::routing
