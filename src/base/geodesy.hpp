#pragma once

#include <cmath>
#include <string>

#include "base/units.hpp"

namespace lutra {

/// A level vector: metres, or metres per second.
struct NorthEast {
  double north = 0;
  double east = 0;

  /// The vector of that length, pointing that many radians clockwise from north.
  static NorthEast polar(double length, double bearing_rad) {
    return {length * std::cos(bearing_rad), length * std::sin(bearing_rad)};
  }
  double length() const { return std::sqrt(north * north + east * east); }
  double bearing_rad() const { return std::atan2(east, north); }

  /// Turned clockwise. Turning by minus a heading gives the parts ahead and to starboard.
  NorthEast rotated(double angle_rad) const {
    const double cos = std::cos(angle_rad);
    const double sin = std::sin(angle_rad);
    return {north * cos - east * sin, north * sin + east * cos};
  }

  friend NorthEast operator+(NorthEast a, NorthEast b) { return {a.north + b.north, a.east + b.east}; }
  friend NorthEast operator-(NorthEast a, NorthEast b) { return {a.north - b.north, a.east - b.east}; }
  friend NorthEast operator*(NorthEast a, double factor) { return {a.north * factor, a.east * factor}; }
  friend double dot(NorthEast a, NorthEast b) { return a.north * b.north + a.east * b.east; }

  /// Positive if `b` points anticlockwise of `a`, as seen on a map.
  friend double cross(NorthEast a, NorthEast b) { return a.east * b.north - a.north * b.east; }
};

/// A point on the WGS 84 ellipsoid.
struct Position {
  double lat_rad = 0;
  double lon_rad = 0;

  static constexpr Position from_degrees(double lat_deg, double lon_deg) {
    return {radians(lat_deg), radians(lon_deg)};
  }

  /// False for NaN, and for most degrees that were taken for radians.
  bool is_valid() const { return std::abs(lat_rad) <= pi / 2 && std::abs(lon_rad) <= 2 * pi; }
  friend bool operator==(const Position&, const Position&) = default;
};

/// The way from one point to another, true in length and starting bearing at any distance.
NorthEast offset_between(Position from, Position to);

/// The reverse of offset_between().
Position displaced(Position from, NorthEast offset_m);

inline double distance_m(Position from, Position to) { return offset_between(from, to).length(); }

/// "LAT,LON" in degrees to a decimetre, as the command line takes it.
std::string format_position(Position position);

}  // namespace lutra
