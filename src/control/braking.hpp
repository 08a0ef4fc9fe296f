#pragma once

#include "control/thrust_ramp.hpp"

namespace lutra::control {

/// How far the guards trust the boat to go before it has stopped. It stops in three stages:
///
/// 1. It keeps its speed while the guard reacts.
/// 2. It coasts while the motors rest and ramp up astern. Its way through the water dies out exponentially, and its
///    drift goes on.
/// 3. It slows down steadily.
///
/// Coasting is never trusted to stop it sooner than going astern at once would.
struct Braking {
  double reaction_s = 1;  ///< From a fix to the order to go astern.
  double coasting_s = 3;  ///< The time constant of its speed, with no thrust.
  double deceleration_mps2 = 0.5;
  RampSettings ramp;

  /// @param speed_mps over the ground.
  /// @param drift_mps how much of that speed is due to current and wind.
  double distance_m(double speed_mps, double drift_mps = 0) const;

  /// The same distance, expressed as seconds at that speed.
  double look_ahead_s(double speed_mps, double drift_mps = 0) const {
    return speed_mps > 0 ? distance_m(speed_mps, drift_mps) / speed_mps : reaction_s;
  }
};

}  // namespace lutra::control
