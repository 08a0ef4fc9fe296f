#pragma once

#include "control/pid.hpp"
#include "control/speed_table.hpp"
#include "control/thrust.hpp"

namespace lutra::control {

/// What an autopilot is told at each step.
struct AutopilotInput {
  double heading_error_rad = 0;  ///< Wanted minus actual.
  double turn_rate_radps = 0;
  Speed wanted_speed;
  double surge_mps = 0;
  double propeller_rpm = 0;
  double elapsed_s = 0;
};

/// The settings that both autopilots have.
struct SteeringSettings {
  PidGains yaw;
  double max_heading_error_rad = 0.5;  ///< Beyond it the boat turns on the spot.
  double max_actuation = 1;
  double ramp_per_s = 0;  ///< How fast actuation may rise; 0 means at once.
  bool share_saturation = false;
  double rpm_at_full_thrust = 1100;
};

/// Holds a heading and a speed with two fixed thrusters.
class Autopilot {
public:
  const PidTerms& yaw_terms() const { return yaw_.terms(); }
  const PidTerms& speed_terms() const { return speed_.terms(); }

protected:
  bool may_go_ahead(const SteeringSettings& settings, double heading_error_rad);
  /// @param most_useful the actuation above which a thruster gives no more.
  Thrust limit(const SteeringSettings& settings, Thrust thrust, double elapsed_s, double most_useful = 1);

  Pid yaw_;
  Pid speed_;

private:
  bool is_going_ahead_ = false;
  Thrust last_;
};

/// Speed error gives propeller speed, and heading error a difference in actuation.
class RpmAutopilot : public Autopilot {
public:
  struct Settings {
    SteeringSettings steering;
    double max_difference = 0.4;
    PidGains speed;
    double rpm_per_mps = 0;
    double min_rpm = 0;
    double max_rpm = 1100;
    double max_rpm_per_s = 100;
    bool motors_hold_rpm = true;
    PidGains rpm;
    double actuation_per_rpm = 0;
  };

  Thrust step(const Settings& settings, const AutopilotInput& input);

private:
  double forward_actuation(const Settings& settings, const AutopilotInput& input);

  Pid rpm_;
  double last_rpm_ = 0;
};

/// Both errors give forces, so that the boat steers alike at any speed.
class ForceAutopilot : public Autopilot {
public:
  struct Settings {
    SteeringSettings steering;
    PidGains speed;
    double newtons_per_mps = 0;
    double min_force_n = full_astern_n;
    double max_force_n = full_ahead_n;
    double max_newtons_per_s = 70;
  };

  Thrust step(const Settings& settings, const AutopilotInput& input);

private:
  double forward_force_n(const Settings& settings, const AutopilotInput& input);

  double last_force_n_ = 0;
};

}  // namespace lutra::control
