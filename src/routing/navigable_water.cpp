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

NavigableWater::NavigableWater(const NavigableWater& charted, std::shared_ptr<const zones::ZoneMap> zones)
    : chart_{charted.chart_},
      charted_depth_m_{charted.charted_depth_m_},
      zones_{std::move(zones)},
      polygons_{charted.shape().intersection(zones_->permitted_shape()).areas().wkb()},
      outline_{shape()} {}

std::string NavigableWater::key() const {
  return fmt::format("{}{}_{}", to_hex(from_hex(chart_->digest())), zones_ ? "_" + zones_->zones().digest() : "",
                     charted_depth_m_);
}

chart::Hazard NavigableWater::worst_hazard_on(const Points& line) const {
  constexpr double rounding_m = 0.1;
  const auto barring = zones_ ? zones_->barring(line, rounding_m) : std::vector<const zones::Zone*>{};
  if (barring.empty()) return chart::worst_hazard_on(*chart_, line, charted_depth_m_);
  const zones::Zone& zone = *barring.front();
  return {(zone.name.empty() ? "water outside " : "") + zone.describe(),
          zones_->permitted().first_breach(line.front(), line.back(), rounding_m).value_or(line.front())};
}

VisibilityGraph NavigableWater::graph(double margin_m, const GraphCache& cache) const {
  return VisibilityGraph::from_bytes(cache.get(fmt::format("{}_{}", key(), margin_m), [&] {
    // GEOS draws a rounded corner as chords, which cut inside the arc, and one chord may span 1.5 times the nominal
    // angle. The radius is enlarged so that even such a chord keeps the margin.
    constexpr int chords = 8;
    constexpr double rounding_m = 0.04;
    const double radius_m = margin_m / std::cos(1.5 * pi / 4 / chords) + rounding_m;
    return VisibilityGraph{shape().grown(-radius_m, chords)}.to_bytes();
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
