#pragma once

#include <memory>
#include <string>

#include "routing/navigable_water.hpp"

namespace lutra::routing {

/// A way through the water, or why there is none.
struct Passage {
  Points waypoints;  ///< From the start to the goal.
  std::string refusal;

  explicit operator bool() const { return !waypoints.empty(); }
};

/// Finds short routes of few waypoints that keep a margin. Any number of threads may ask at once.
class PathFinder {
public:
  PathFinder(std::shared_ptr<const NavigableWater> water, double margin_m, const GraphCache& cache = GraphCache{})
      : water_{std::move(water)}, margin_m_{margin_m}, graph_{water_->graph(margin_m, cache)} {}

  const NavigableWater& water() const { return *water_; }
  double margin_m() const { return margin_m_; }

  /// The route may be up to half a percent longer than the shortest, in exchange for fewer waypoints.
  Passage route(Point start, Point goal) const;

  /// The connected water that the point is in, or no_index if the point does not keep the margin.
  Index region_of(Point point) const;

  /// The nearest point that keeps the margin in that body of water.
  std::optional<Point> nearest_in(Index region, Point point) const {
    return graph_.mesh().nearest_inside(point, region);
  }

  /// "it is …; the nearest safe place is …", for a point that does not keep the margin.
  std::string why_unsafe(Point point) const;

private:
  std::optional<NavigationMesh::Spot> enter(Point point) const;
  void thin(Points& way) const;

  std::shared_ptr<const NavigableWater> water_;
  double margin_m_;
  VisibilityGraph graph_;
};

}  // namespace lutra::routing
