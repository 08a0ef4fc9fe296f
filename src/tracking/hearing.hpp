#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "base/interpolation.hpp"
#include "imc/msg/hearing_range.hpp"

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

/// How far a boat believes that it hears. The default is the curve above.
struct HearingModel {
  /// The doubt of a range that has only been given, and not yet learnt.
  static constexpr double initial_doubt = 0.6;

  /// Where a quiet boat hears half of the pings.
  double quiet_range_m = 430;

  /// The standard deviation of that range's logarithm: 0.1 is about 10 %.
  double doubt = initial_doubt;

  /// The decibels that the propellers cost, as a multiple of those in the curve above.
  double thrust_loss = 1;

  /// What a boat has learnt. @param initial_range_m the reader's own `Hearing Range`. Where that differs from the
  /// sender's, it counts for as much as is still unknown.
  static HearingModel of(const imc::HearingRange& learnt, double initial_range_m) {
    if (!(learnt.range > 0 && learnt.initial_range > 0)) return {initial_range_m};
    const double unknown = std::min(std::pow(learnt.doubt / initial_doubt, 2), 1.0);
    return {learnt.range * std::pow(initial_range_m / learnt.initial_range, unknown), learnt.doubt, learnt.thrust_loss};
  }

  /// Where half of the pings are heard.
  double range_m(double rpm = 0) const {
    const double share = hearing_range_m(rpm) / hearing_range_m(0);
    return quiet_range_m * (thrust_loss == 1 ? share : std::pow(share, thrust_loss));
  }

  /// The chance of hearing one ping. @param rpm the fastest that a propeller turns during the whole code.
  double chance(double distance_m, double rpm = 0) const {
    const double half_range_m = range_m(rpm);
    return half_range_m > 0 ? chance_of_hearing(distance_m * hearing_range_m(0) / half_range_m) : 0;
  }

  /// The same with the range that many standard deviations shorter, for a plan that must not count on too much.
  HearingModel cautious(double deviations = 1) const {
    return {quiet_range_m * std::exp(-deviations * doubt), doubt, thrust_loss};
  }
};

}  // namespace lutra::tracking
