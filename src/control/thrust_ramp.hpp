#pragma once

#include "base/time.hpp"

namespace lutra::control {

/// How gently the motors are driven. The defaults are ArduPilot's for the same motors.
struct RampSettings {
  double rise_s = 2;  ///< From no thrust to full thrust; 0 means at once.
  double rest_s = 1;  ///< With no thrust, between ahead and astern.

  /// The time that a reversal loses, compared with having full thrust at once.
  double delay_s() const { return rest_s + rise_s / 2; }
};

/// Limits how fast one motor's thrust rises, and rests the motor before it reverses.
///
/// A fall is never held back, so every cut to zero acts at once, whoever orders it and for whatever reason.
class ThrustRamp {
public:
  /// Thrust may rise by this much at once. That lets the small corrections of steering through.
  static constexpr double free_step = 0.125;

  explicit ThrustRamp(RampSettings settings = {}) : settings_{settings} {}

  /// The actuation to give now, on the way to `wanted`. Both are from -1 to 1, and NaN is zero.
  double step(double wanted, Instant now);

  /// Whether the last step gave less than was wanted. If so, step again within step_period().
  bool is_holding_back() const { return is_holding_back_; }
  Duration step_period() const;

private:
  RampSettings settings_;
  double actuation_ = 0;
  double allowance_ = free_step;  // How much it may rise now.
  double direction_ = 0;          // The sign of the last thrust.
  Instant stepped_at_;
  Instant stopped_at_;
  bool is_holding_back_ = false;
};

}  // namespace lutra::control
