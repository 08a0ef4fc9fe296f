#pragma once

#include "calibration/steering_fit.hpp"
#include "control/pid.hpp"
#include "control/speed_table.hpp"

namespace lutra::calibration {

/// Gains in the units of `Control.ASV.HeadingAndSpeed` and `Control.Path.ILOS`.
struct Gains {
  control::PidGains yaw;
  double yaw_frequency_radps = 0;  ///< The natural frequency that the heading loop is given.
  double lookahead_m = 0;
  double path_integral_mps = 0;  ///< Only for a path controller that measures the crab angle.
  control::PidGains speed;
  double rpm_per_mps = 0;
  double rpm_per_actuation = 0;

  /// Motors that level off before full throttle hardly steer there, unless one is eased by what the other cannot give.
  bool shares_saturation = false;
};

/// Places the poles of the heading and speed loops on the fitted hull.
/// @param coasting_s the time constant of the hull's speed.
Gains design_gains(const SteeringFit& steering, const control::SpeedTable& speeds, double coasting_s);

}  // namespace lutra::calibration
