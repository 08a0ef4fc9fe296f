#pragma once

#include <cmath>

#include "base/interpolation.hpp"
#include "control/speed_table.hpp"

namespace lutra::mission {

inline constexpr double battery_pack_wh = 915;

/// What the whole boat draws with both propellers at that speed, by the table's column of power. Without one it is an
/// estimate, from the maker's 20 hours at two knots on two packs.
inline double sailing_w(const control::SpeedTable& speeds, double rpm) {
  constexpr double electronics_w = 40;
  constexpr double motors_w_at_980_rpm = 800;
  if (!speeds.power_w.empty()) return interpolate(speeds.rpm, speeds.power_w, std::abs(rpm));
  return electronics_w + motors_w_at_980_rpm * std::pow(std::abs(rpm) / 980, 3);
}

/// The same for propellers at different speeds.
inline double sailing_w(const control::SpeedTable& speeds, double port_rpm, double starboard_rpm) {
  return (sailing_w(speeds, port_rpm) + sailing_w(speeds, starboard_rpm)) / 2;
}

}  // namespace lutra::mission
