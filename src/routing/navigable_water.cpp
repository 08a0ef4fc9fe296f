#include "routing/navigable_water.hpp"

#include <fmt/format.h>

#include "chart/water.hpp"

namespace lutra::routing {

NavigableWater::NavigableWater(std::shared_ptr<const chart::Chart> chart, double charted_depth_m,
                               const GraphCache& cache)
    : chart_{std::move(chart)},
      charted_depth_m_{charted_depth_m},
      polygons_{cache.get(key(), [&] { return chart::safe_water(*chart_, charted_depth_m).wkb(); })},
      outline_{chart::Shape::from_wkb(polygons_)} {}

std::string NavigableWater::key() const {
  return fmt::format("{}_{}", to_hex(from_hex(chart_->digest())), charted_depth_m_);
}

VisibilityGraph NavigableWater::graph(double margin_m, const GraphCache& cache) const {
  return VisibilityGraph::from_bytes(cache.get(fmt::format("{}_{}", key(), margin_m), [&] {
    // GEOS draws a rounded corner as chords, which cut inside the arc, and one chord may span 1.5 times the nominal
    // angle. The radius is enlarged so that even such a chord keeps the margin.
    constexpr int chords = 8;
    constexpr double rounding_m = 0.04;
    const double radius_m = margin_m / std::cos(1.5 * pi / 4 / chords) + rounding_m;
    return VisibilityGraph{chart::Shape::from_wkb(polygons_).grown(-radius_m, chords)}.to_bytes();
  }));
}

std::string NavigableWater::hazard_near(Point point) const {
  if (!outline_.contains(point)) {
    const chart::Hazard hazard = worst_hazard_on({point});
    return (hazard.is_area ? "in " : "on ") + hazard.what;
  }
  const Point edge = outline_.nearest_edge(point);
  return fmt::format("{:.0f} m from {}", (edge - point).length(), worst_hazard_on({edge}).what);
}

}  // namespace lutra::routing
