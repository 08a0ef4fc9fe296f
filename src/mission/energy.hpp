#pragma once

#include <cmath>

namespace lutra::mission {

/// The Otter's use of energy. These are estimates from its maker's 20 hours at two knots on two packs, not
/// measurements.
inline constexpr double battery_pack_wh = 915;
inline constexpr double electronics_w = 40;

/// What one motor draws.
inline double motor_w(double rpm) { return 400 * std::pow(std::abs(rpm) / 980, 3); }

}  // namespace lutra::mission
