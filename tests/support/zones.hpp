#pragma once

#include "chart/fjord.hpp"
#include "zones/zones.hpp"

namespace lutra::test {

/// The corners of a rectangle, from metres on the invented fjord's plane.
inline std::vector<Position> box_corners(double south_m, double west_m, double north_m, double east_m) {
  const chart::Plane plane{chart::fjord_origin};
  return {plane.to_position({south_m, west_m}), plane.to_position({south_m, east_m}),
          plane.to_position({north_m, east_m}), plane.to_position({north_m, west_m})};
}

/// A zone with no name is the operating area.
inline zones::Zones zones_of(const std::vector<zones::Zone>& list) {
  zones::Zones zones;
  for (const zones::Zone& zone : list) zones.add(zone);
  return zones;
}

}  // namespace lutra::test
