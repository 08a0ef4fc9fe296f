#pragma once

#include <array>

#include "base/random.hpp"

/// @file The simulated Otter's drive and batteries. The boat's own tasks know none of these numbers.

namespace lutra::world {

/// How one boat differs from the nominal Otter. Each member is a factor.
struct Build {
  double drag = 1;
  double mass = 1;
  std::array<double, 2> thrust{1, 1};  ///< Port and starboard.
  double draw = 1;                     ///< Of the motors and the electronics.
  double capacity = 1;

  /// Draws a boat at random. Each factor, and also the resulting speed and endurance, is within `spread` of 1.
  static Build drawn(Random random, double spread);
};

inline constexpr double pack_wh = 915;

/// The propeller speed that an actuation settles at, by NTNU's table of 2024.
double settled_rpm(double actuation);

/// The nominal hull's speed through still water with both propellers at `rpm`, by the same table.
double nominal_speed_mps(double rpm);

/// This boat's speed at full throttle.
double top_speed_mps(const Build& build);

/// The power that one motor draws.
double motor_draw_w(const Build& build, double rpm);

/// The power that everything but the motors draws.
double hotel_draw_w(const Build& build);

/// What the whole boat draws at that speed through still water, or at its top speed if that is less.
double cruise_draw_w(const Build& build, double speed_mps);

/// The voltage of eight lithium-ion cells in series. @param charge from 0 to 1.
double pack_v(double charge, double load_w);

}  // namespace lutra::world
