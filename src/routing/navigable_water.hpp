#pragma once

#include <memory>
#include <string>

#include "chart/chart.hpp"
#include "chart/outline.hpp"
#include "chart/queries.hpp"
#include "routing/graph_cache.hpp"
#include "routing/visibility_graph.hpp"
#include "zones/zone_map.hpp"

namespace lutra::routing {

/// The part of a chart that is at least a given depth and free of hazards. Any number of threads may query it at once.
class NavigableWater {
public:
  NavigableWater(std::shared_ptr<const chart::Chart> chart, double charted_depth_m,
                 const GraphCache& cache = GraphCache{});

  /// The part of that water that the zones permit. They must be on its plane.
  NavigableWater(const NavigableWater& charted, std::shared_ptr<const zones::ZoneMap> zones);

  const chart::Chart& chart() const { return *chart_; }
  const chart::Plane& plane() const { return chart_->plane(); }
  const chart::Outline& outline() const { return outline_; }

  chart::Shape shape() const { return chart::Shape::from_wkb(polygons_); }

  /// The visibility graph of this water, shrunk by the margin.
  VisibilityGraph graph(double margin_m, const GraphCache& cache = GraphCache{}) const;

  /// "LAT,LON".
  std::string name_of(Point point) const { return format_position(plane().to_position(point)); }

  /// What a point is in or nearest to, such as "7 m from a rock at 2.1 m". It reads the chart file.
  std::string hazard_near(Point point) const;

  /// The worst hazard along a line. It reads the chart file.
  chart::Hazard worst_hazard_on(const Points& line) const;

private:
  std::string key() const;

  std::shared_ptr<const chart::Chart> chart_;
  double charted_depth_m_;
  std::shared_ptr<const zones::ZoneMap> zones_;
  Bytes polygons_;
  chart::Outline outline_;
};

}  // namespace lutra::routing
