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
  constexpr std::size_t most_remembered = 4096;
  const chart::Point place = chart_.plane().to_point(position);
  const std::pair cell{std::lround(place.north / depth_cell_m), std::lround(place.east / depth_cell_m)};
  const std::scoped_lock lock{mutex_};
  if (const auto known = depths_m_.find(cell); known != depths_m_.end()) return known->second;
  if (depths_m_.size() == most_remembered) depths_m_.clear();
  const chart::Depth depth = chart::depth_at(
      chart_, chart::Point{static_cast<double>(cell.first), static_cast<double>(cell.second)} * depth_cell_m);
  std::optional<double>& depth_m = depths_m_[cell];
  if (depth.least_m)
    depth_m = std::max(0.0, (*depth.least_m + depth.most_m.value_or(*depth.least_m)) / 2 + water_level_m_);
  return depth_m;
}

}  // namespace lutra::world
