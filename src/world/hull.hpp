#pragma once

#include "base/geodesy.hpp"
#include "world/otter.hpp"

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
  NorthEast wind_mps;        ///< The direction that the wind blows towards.
  double yaw_moment_nm = 0;  ///< From waves.
};

/// Advances the hull by one step of Fossen's Otter model, in surge, sway and yaw. hull.cpp has the equations.
Motion advance(const Motion& motion, const Loads& loads, const Build& build, double step_s);

/// One propeller's thrust, fitted so that the nominal hull makes the speeds that NTNU measured.
double thrust_n(double rpm);

}  // namespace lutra::world
