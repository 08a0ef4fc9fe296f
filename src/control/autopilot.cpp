#include "control/autopilot.hpp"

namespace lutra::control {
namespace {

constexpr double least_speed_mps = 0.01;

}  // namespace

bool Autopilot::may_go_ahead(const SteeringSettings& settings, double heading_error_rad) {
  constexpr double hysteresis = 1.2;
  is_going_ahead_ = std::abs(heading_error_rad) < settings.max_heading_error_rad * (is_going_ahead_ ? hysteresis : 1);
  return is_going_ahead_;
}

Thrust Autopilot::limit(const SteeringSettings& settings, Thrust thrust, double elapsed_s, double most_useful) {
  if (settings.share_saturation) {
    // The turn is kept, and the speed gets what is left.
    const double most = settings.max_actuation;
    const double turn = std::clamp((thrust.port - thrust.starboard) / 2, -most, most);
    const double most_ahead = std::max(std::min(most, most_useful) - std::abs(turn), 0.0);
    const double ahead = std::clamp((thrust.port + thrust.starboard) / 2, std::abs(turn) - most, most_ahead);
    thrust = {ahead + turn, ahead - turn};
  }
  if (settings.ramp_per_s > 0) {
    const double rise = settings.ramp_per_s * elapsed_s;
    const auto ramp = [&](double wanted, double last) {
      return std::clamp(wanted, std::min(last, 0.0) - rise, std::max(last, 0.0) + rise);
    };
    thrust = {ramp(thrust.port, last_.port), ramp(thrust.starboard, last_.starboard)};
  }
  last_ = thrust.clamped(settings.max_actuation);
  return last_;
}

Thrust RpmAutopilot::step(const Settings& settings, const AutopilotInput& input) {
  const SteeringSettings& steering = settings.steering;
  const bool ahead = may_go_ahead(steering, input.heading_error_rad);
  const double forward = ahead ? forward_actuation(settings, input) : 0;
  const double most = ahead ? settings.max_difference : steering.max_actuation;
  const double turning =
      yaw_.step(steering.yaw, input.heading_error_rad, input.elapsed_s, 0, -most, most, -input.turn_rate_radps);
  // A motor that is at its top speed gives no more. Asking it to would halve the steering, and the boat would weave.
  const bool is_by_rpm = settings.motors_hold_rpm && input.wanted_speed.units != imc::SpeedUnits::percentage;
  return limit(steering, {forward + turning, forward - turning}, input.elapsed_s,
               is_by_rpm ? settings.max_rpm / steering.rpm_at_full_thrust : 1);
}

double RpmAutopilot::forward_actuation(const Settings& settings, const AutopilotInput& input) {
  const Speed wanted = input.wanted_speed;
  const double full_rpm = settings.steering.rpm_at_full_thrust;
  if (wanted.units == imc::SpeedUnits::percentage) {
    last_rpm_ = wanted.value / 100 * full_rpm;
    return wanted.value / 100;
  }
  if (wanted.units == imc::SpeedUnits::rpm) {
    last_rpm_ = std::min(wanted.value, settings.max_rpm);
  } else if (wanted.value < least_speed_mps) {
    last_rpm_ = 0;
  } else {
    const double change = settings.max_rpm_per_s * input.elapsed_s;
    const auto allowed = [&](double rpm) { return std::min(std::max(rpm, settings.min_rpm), settings.max_rpm); };
    last_rpm_ =
        speed_.step(settings.speed, wanted.value - input.surge_mps, input.elapsed_s,
                    settings.rpm_per_mps * wanted.value, allowed(last_rpm_ - change), allowed(last_rpm_ + change));
  }
  if (settings.motors_hold_rpm || last_rpm_ == 0) return last_rpm_ / full_rpm;
  return rpm_.step(settings.rpm, last_rpm_ - input.propeller_rpm, input.elapsed_s,
                   settings.actuation_per_rpm * last_rpm_, -1, 1);
}

Thrust ForceAutopilot::step(const Settings& settings, const AutopilotInput& input) {
  const SteeringSettings& steering = settings.steering;
  const double forward_n = may_go_ahead(steering, input.heading_error_rad) ? forward_force_n(settings, input) : 0;
  const double turning_n = yaw_.step(steering.yaw, input.heading_error_rad, input.elapsed_s, 0, -settings.max_force_n,
                                     settings.max_force_n, -input.turn_rate_radps);
  return limit(steering, allocate(forward_n, turning_n, settings.min_force_n, settings.max_force_n), input.elapsed_s);
}

double ForceAutopilot::forward_force_n(const Settings& settings, const AutopilotInput& input) {
  const Speed wanted = input.wanted_speed;
  if (wanted.units != imc::SpeedUnits::meters_ps) {
    last_force_n_ =
        force_n(wanted.value / (wanted.units == imc::SpeedUnits::rpm ? settings.steering.rpm_at_full_thrust : 100));
  } else if (wanted.value < least_speed_mps) {
    last_force_n_ = 0;
  } else {
    const double change_n = settings.max_newtons_per_s * input.elapsed_s;
    const auto allowed = [&](double newtons) {
      return std::clamp(newtons, settings.min_force_n, settings.max_force_n);
    };
    last_force_n_ = speed_.step(settings.speed, wanted.value - input.surge_mps, input.elapsed_s,
                                settings.newtons_per_mps * wanted.value, allowed(last_force_n_ - change_n),
                                allowed(last_force_n_ + change_n));
  }
  return last_force_n_;
}

}  // namespace lutra::control
