#pragma once

#include "base/geodesy.hpp"

namespace lutra::world {

/// Where a hull is and how it moves. Surge and sway are through the water.
struct Motion {
  NorthEast position_m;
  double heading_rad = 0;
  double surge_mps = 0;
  double sway_mps = 0;
  double turn_rate_radps = 0;

  NorthEast velocity_through_water_mps() const { return NorthEast{surge_mps, sway_mps}.rotated(heading_rad); }
};

/// What acts on a hull.
struct Loads {
  double port_n = 0;
  double starboard_n = 0;
  NorthEast current_mps;
  NorthEast wind_mps;  ///< Where the air goes.
};

/// One step of Fossen's Otter in three degrees of freedom.
Motion advance(const Motion& motion, const Loads& loads, double step_s);

/// The propeller speed that an actuation settles at, by NTNU's table of 2024.
double settled_rpm(double actuation);

/// One propeller's thrust, fitted so that the hull makes the speeds in that table.
double thrust_n(double rpm);

}  // namespace lutra::world
