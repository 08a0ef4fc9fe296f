#pragma once

#include <array>
#include <cmath>

#include "base/interpolation.hpp"

/// @file How far a hydrophone hears a tag, by the noise of the boat's own propellers. The figures are a monotone fit to
/// those in NTNU's search planner, and are not confirmed elsewhere.

namespace lutra::tracking {

/// Above this, nothing is heard.
inline constexpr double deaf_rpm = 330;

/// The range at which half of the pings are heard.
inline double hearing_range_m(double rpm) {
  constexpr std::array speeds_rpm{0.0, 120.0, 240.0, 300.0, deaf_rpm};
  constexpr std::array ranges_m{430.0, 150.0, 145.0, 129.0, 110.0};
  return std::abs(rpm) > deaf_rpm ? 0 : interpolate(speeds_rpm, ranges_m, std::abs(rpm));
}

/// The chance of hearing one ping. @param rpm the fastest that a propeller turns during the whole code.
inline double chance_of_hearing(double range_m, double rpm = 0) {
  constexpr double steepness = 4.75;
  const double half_range_m = hearing_range_m(rpm);
  return half_range_m > 0 ? 1 / (1 + std::exp(steepness * (range_m / half_range_m - 1))) : 0;
}

}  // namespace lutra::tracking
