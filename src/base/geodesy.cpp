#include "base/geodesy.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <fmt/format.h>

namespace lutra {

NorthEast offset_between(Position from, Position to) {
  double length_m = 0;
  double start_deg = 0;
  double end_deg = 0;
  GeographicLib::Geodesic::WGS84().Inverse(degrees(from.lat_rad), degrees(from.lon_rad), degrees(to.lat_rad),
                                           degrees(to.lon_rad), length_m, start_deg, end_deg);
  return NorthEast::polar(length_m, radians(start_deg));
}

Position displaced(Position from, NorthEast offset_m) {
  if (offset_m.length() == 0) return from;
  double lat_deg = 0;
  double lon_deg = 0;
  GeographicLib::Geodesic::WGS84().Direct(degrees(from.lat_rad), degrees(from.lon_rad), degrees(offset_m.bearing_rad()),
                                          offset_m.length(), lat_deg, lon_deg);
  return Position::from_degrees(lat_deg, lon_deg);
}

std::string format_position(Position position) {
  return fmt::format("{:.6f},{:.6f}", degrees(position.lat_rad), degrees(position.lon_rad));
}

}  // namespace lutra
