#pragma once

#include <optional>
#include <vector>

#include "base/geodesy.hpp"
#include "control/speed_table.hpp"
#include "imc/message.hpp"

namespace lutra::mission {

/// The way that a maneuver takes, as far as its message tells.
struct Route {
  std::vector<Position> waypoints;
  control::Speed speed;
  double leg_timeout_s = 0;      ///< For reaching each waypoint; 0 means none.
  std::optional<double> stay_s;  ///< How long it goes on after the last waypoint; empty if until it is stopped.

  /// For a trajectory: when each waypoint is due, from 0 for the first. `speed` is then for the way to the first.
  std::vector<double> times_s;

  /// Other systems decide the way. A waypoint is then only where it may start, and `stay_s` counts from the start.
  bool is_led = false;
};

/// Empty for a type whose way is not known here, such as a user's own.
/// @throws InputError if the maneuver's values make no sense.
std::optional<Route> route_of(const imc::Any& maneuver);

/// A FollowPath along the route, or a FollowTrajectory if it has times. It needs a waypoint.
imc::Any maneuver_along(const Route& route);

/// The length from `start` through `waypoints`.
double length_m(Position start, std::span<const Position> waypoints);

}  // namespace lutra::mission
