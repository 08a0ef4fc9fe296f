#pragma once

#include <cmath>
#include <numbers>

namespace lutra {

inline constexpr double pi = std::numbers::pi;

constexpr double radians(double angle_deg) { return angle_deg * pi / 180; }
constexpr double degrees(double angle_rad) { return angle_rad * 180 / pi; }

/// The same direction, from -π to π.
inline double wrap_angle(double angle_rad) { return std::remainder(angle_rad, 2 * pi); }

}  // namespace lutra
