#pragma once

#include <cmath>

namespace lutra::mission {

/// The Otter's use of energy. These are estimates from its maker's 20 hours at two knots on two packs, not
/// measurements.
inline constexpr double battery_pack_wh = 915;
inline constexpr double electronics_w = 40;

/// What one motor draws.
inline double motor_w(double rpm) { return 400 * std::pow(std::abs(rpm) / 980, 3); }

/// What the whole boat draws with both propellers at that speed.
inline double sailing_w(double rpm) { return electronics_w + 2 * motor_w(rpm); }

}  // namespace lutra::mission
