#include "world/sea_bed.hpp"

#include "chart/queries.hpp"
#include "chart/water.hpp"

namespace lutra::world {

SeaBed::SeaBed(chart::Chart chart, double water_level_m)
    : chart_{std::move(chart)},
      water_level_m_{water_level_m},
      ground_{chart::hazards(chart_, draught_m - water_level_m, false)} {}

double SeaBed::room_m(chart::Point place) const { return -ground_.clearance_m(place) - hull_radius_m; }

std::optional<double> SeaBed::charted_depth_m(chart::Point place) const {
  const chart::Depth depth = chart::depth_at(chart_, place);
  if (!depth.least_m) return std::nullopt;
  return std::max(0.0, (*depth.least_m + depth.most_m.value_or(*depth.least_m)) / 2 + water_level_m_);
}

std::optional<double> SeaBed::depth_m(chart::Point place) const {
  constexpr std::size_t most_remembered = 4096;
  constexpr double cell_m = 8;
  const std::scoped_lock lock{mutex_};
  if (depths_m_.size() >= most_remembered) depths_m_.clear();
  const auto corner = [&](double north, double east) {
    const std::pair key{std::floor(place.north / cell_m + north), std::floor(place.east / cell_m + east)};
    const auto [entry, is_new] = depths_m_.try_emplace(key);
    if (is_new) entry->second = charted_depth_m(chart::Point{key.first, key.second} * cell_m);
    return entry->second;
  };
  const auto first = corner(0, 0);
  return first == corner(0, 1) && first == corner(1, 0) && first == corner(1, 1) ? first : charted_depth_m(place);
}

}  // namespace lutra::world
