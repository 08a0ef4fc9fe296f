#include "world/sea_bed.hpp"

#include "chart/queries.hpp"
#include "chart/water.hpp"

namespace lutra::world {

SeaBed::SeaBed(chart::Chart chart, double water_level_m)
    : chart_{std::move(chart)},
      water_level_m_{water_level_m},
      ground_{chart::hazards(chart_, draught_m - water_level_m, false)} {}

double SeaBed::room_m(Position position) const {
  return -ground_.clearance_m(chart_.plane().to_point(position)) - hull_radius_m;
}

std::optional<double> SeaBed::depth_m(Position position) const {
  const chart::Depth depth = chart::depth_at(chart_, chart_.plane().to_point(position));
  if (!depth.least_m) return std::nullopt;
  return std::max(0.0, (*depth.least_m + depth.most_m.value_or(*depth.least_m)) / 2 + water_level_m_);
}

}  // namespace lutra::world
