#pragma once

#include <string_view>

#include "control/thrust.hpp"

namespace lutra::control {

/// Turns RemoteActions into thrust. It takes upstream's layout and NTNU's at once, since their names do not clash.
class Gamepad {
public:
  /// As RemoteActionsRequest reports them.
  static constexpr std::string_view actions =
      "Port Motor=Axis;Starboard Motor=Axis;Heading=Axis;Throttle=Axis;Accelerate=Button;Decelerate=Button;"
      "Left=Button;Right=Button;Stop=Button;Exit=Button;Override Guards=Button;Ranges=Range127";

  /// How speed and heading are mixed, numbered as NTNU's `RC mode`.
  enum class Mode { normal, force, skewed, autopilot };

  struct Settings {
    Mode mode = Mode::normal;
    double scale = 1;
    double speed_step = 0.05;
    double outer_motor_share = 0;  ///< Skewed mode: how much of a turn the outer motor adds.
    double min_force_n = full_astern_n;
    double max_force_n = full_ahead_n;
    double heading_step_rad = 0.5;
    double heading_span_rad = 3.14;
  };

  struct Demand {
    Thrust thrust;
    bool uses_autopilot = false;  ///< Then the next two count, and not the thrust.
    double speed_share = 0;
    double heading_rad = 0;
    bool overrides_guards = false;
    bool wants_exit = false;
  };

  /// Text that is not a finite number counts as zero.
  Demand read(const Settings& settings, std::string_view tuples);

private:
  double stepped_speed_ = 0;
  double stepped_heading_rad_ = 0;
};

}  // namespace lutra::control
