#include "control/gamepad.hpp"

#include "base/text.hpp"
#include "base/units.hpp"

namespace lutra::control {
namespace {

constexpr double full_axis = 127;

Thrust mix(const Gamepad::Settings& settings, double speed, double turn) {
  if (settings.mode == Gamepad::Mode::force) {
    return allocate(force_n(speed), std::copysign(force_n(std::abs(turn)), turn), settings.min_force_n,
                    settings.max_force_n);
  }
  const double outer = settings.mode == Gamepad::Mode::skewed ? settings.outer_motor_share : 1;
  return {speed * (1 + turn * (turn > 0 ? outer : 1)), speed * (1 - turn * (turn < 0 ? outer : 1))};
}

}  // namespace

Gamepad::Demand Gamepad::read(const Settings& settings, std::string_view tuples) {
  auto values = parse_tuples(tuples);
  const auto axis = [&](const char* name) {
    return std::clamp(to_number(values[name]).value_or(0) / full_axis, -1.0, 1.0);
  };
  const auto button = [&](const char* name) { return axis(name) != 0 ? 1 : 0; };

  Demand demand{.overrides_guards = button("Override Guards") != 0, .wants_exit = button("Exit") != 0};
  const bool stops = button("Stop") != 0 || demand.wants_exit;
  const Thrust direct{axis("Port Motor") * settings.scale, axis("Starboard Motor") * settings.scale};
  if (stops || direct != Thrust{}) {
    *this = {};
    if (!stops) demand.thrust = direct.clamped();
    return demand;
  }

  stepped_speed_ =
      std::clamp(stepped_speed_ + settings.speed_step * (button("Accelerate") - button("Decelerate")), -1.0, 1.0);
  stepped_heading_rad_ += settings.heading_step_rad * (button("Right") - button("Left"));
  // The throttle takes over from the buttons and is not remembered, so letting go of it stops the boat.
  if (axis("Throttle") != 0) stepped_speed_ = 0;
  const double speed = stepped_speed_ + axis("Throttle") * settings.scale;

  demand.uses_autopilot = settings.mode == Mode::autopilot && speed > 0;
  demand.speed_share = std::min(speed, 1.0);
  demand.heading_rad = wrap_angle(stepped_heading_rad_ + settings.heading_span_rad * axis("Heading"));
  demand.thrust = mix(settings, speed, 2 * axis("Heading")).clamped();
  return demand;
}

}  // namespace lutra::control
