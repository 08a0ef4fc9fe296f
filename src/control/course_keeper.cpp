#include "control/course_keeper.hpp"

#include <utility>

namespace lutra::control {

Thrust CourseKeeper::step(std::optional<NorthEast> velocity_mps, NorthEast drift_mps, const imc::EstimatedState& state,
                          Instant now) {
  // About the Otter's usual gains, without the gentle start.
  static const RpmAutopilot::Settings settings{
      .steering = {.yaw = {3, 0, 2}, .share_saturation = true, .rpm_at_full_thrust = 1200},
      .speed = {150, 50, 0, 400},
      .rpm_per_mps = 380,
      .max_rpm = 980,
      .max_rpm_per_s = 1e4};
  if (!velocity_mps) {
    *this = {};
    return {};
  }
  const double elapsed_s = to_seconds(now - std::exchange(stepped_at_, now).value_or(now - 100ms));
  const NorthEast through_water_mps = *velocity_mps - drift_mps;
  const double surge_mps = (NorthEast{state.vx, state.vy} - drift_mps).rotated(-state.psi).north;
  return autopilot_.step(settings, {wrap_angle(through_water_mps.bearing_rad() - state.psi),
                                    state.r,
                                    {through_water_mps.length()},
                                    surge_mps,
                                    0,
                                    elapsed_s});
}

}  // namespace lutra::control
