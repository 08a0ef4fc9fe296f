#pragma once

#include "calibration/trial_log.hpp"

namespace lutra::calibration {

/// How the boat turns at about half throttle: Nomoto's first-order model, with quadratic damping and a delay.
///
///     r' = authority * turning(t - delay) - damping * r - quadratic_damping * |r| r + bias
///
/// r is the turn rate as navigation reports it, so the delay is all that the autopilot has to cope with.
struct SteeringFit {
  double authority_radps2 = 0;
  double damping_per_s = 0;
  double quadratic_damping_per_rad = 0;
  double bias_radps2 = 0;
  double delay_s = 0;
  double throttle = 0;         ///< The mean in the turns that were fitted.
  double authority_doubt = 0;  ///< Two deviations, as a share.
  double explained_share = 0;  ///< Of the variance of the changes in the turn rate.
  double turning_s = 0;        ///< How much turning it rests on.

  /// One sample of the stretch with the most turning. The model is driven by the orders alone.
  struct Trace {
    double time_s;
    double turning;
    double measured_radps;
    double modelled_radps;
  };
  std::vector<Trace> trace;
};

/// @throws Refusal
SteeringFit fit_steering(std::span<const Sample> samples);

}  // namespace lutra::calibration
