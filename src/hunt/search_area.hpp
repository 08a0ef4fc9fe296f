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

  /// Like hunt::way_between(), but it stays inside the area: round its notches, and inside islands on its edge. If
  /// there is no such safe route, it gives the shortest one.
  chart::Points way_between(const routing::RoutePlanner& planner, chart::Point from, chart::Point to) const;

private:
  std::optional<chart::Point> farthest_out(chart::Point from, const chart::Points& way) const;
  bool is_left_by(chart::Point from, const chart::Points& way) const { return farthest_out(from, way).has_value(); }
  chart::Points bends_between(chart::Point from, chart::Point to) const;
  std::optional<chart::Point> safe_place_inward_of(const routing::RoutePlanner& planner, chart::Point place) const;
  chart::Points way_past_islands(const routing::RoutePlanner& planner, chart::Point from, chart::Point to) const;

  chart::Outline outline_;
  std::vector<routing::VisibilityGraph> graphs_;  // The first leaves room to turn; the second fits narrow parts.
};

}  // namespace lutra::hunt
