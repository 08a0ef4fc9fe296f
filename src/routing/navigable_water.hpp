#pragma once

#include <memory>
#include <string>

#include "chart/chart.hpp"
#include "chart/outline.hpp"
#include "chart/queries.hpp"
#include "routing/graph_cache.hpp"
#include "routing/visibility_graph.hpp"

namespace lutra::routing {

/// The part of a chart that is at least a given depth and free of hazards. Any number of threads may query it at once.
class NavigableWater {
public:
  NavigableWater(std::shared_ptr<const chart::Chart> chart, double charted_depth_m,
                 const GraphCache& cache = GraphCache{});

  const chart::Chart& chart() const { return *chart_; }
  const chart::Plane& plane() const { return chart_->plane(); }
  const chart::Outline& outline() const { return outline_; }

  /// The visibility graph of this water, shrunk by the margin.
  VisibilityGraph graph(double margin_m, const GraphCache& cache = GraphCache{}) const;

  /// "LAT,LON".
  std::string name_of(Point point) const { return format_position(plane().to_position(point)); }

  /// What a point is in or nearest to, such as "7 m from a rock at 2.1 m". It reads the chart file.
  std::string hazard_near(Point point) const;

  /// The worst hazard along a line. It reads the chart file.
  chart::Hazard worst_hazard_on(const Points& line) const {
    return chart::worst_hazard_on(*chart_, line, charted_depth_m_);
  }

private:
  std::string key() const;

  std::shared_ptr<const chart::Chart> chart_;
  double charted_depth_m_;
  Bytes polygons_;
  chart::Outline outline_;
};

}  // namespace lutra::routing
