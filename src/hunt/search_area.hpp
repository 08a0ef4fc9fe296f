#pragma once

#include <vector>

#include "chart/outline.hpp"
#include "routing/route_planner.hpp"

namespace lutra::hunt {

/// The area of a search, and the ways that keep inside it where it is concave.
class SearchArea {
public:
  explicit SearchArea(const chart::Shape& shape);

  const chart::Outline& outline() const { return outline_; }

  /// As way_between(), but round the area's notches, and on the inner side of an island on its edge. Where it finds
  /// no safe way inside, it takes the shortest.
  chart::Points way_between(const routing::RoutePlanner& pilot, chart::Point from, chart::Point to) const;

private:
  std::optional<chart::Point> farthest_out(chart::Point from, const chart::Points& way) const;
  bool is_left_by(chart::Point from, const chart::Points& way) const { return farthest_out(from, way).has_value(); }
  chart::Points bends_between(chart::Point from, chart::Point to) const;
  std::optional<chart::Point> safe_place_inward_of(const routing::RoutePlanner& pilot, chart::Point place) const;
  chart::Points way_past_islands(const routing::RoutePlanner& pilot, chart::Point from, chart::Point to) const;

  chart::Outline outline_;
  std::vector<routing::VisibilityGraph> graphs_;  // With room to turn, and then with none for the narrow parts.
};

}  // namespace lutra::hunt
