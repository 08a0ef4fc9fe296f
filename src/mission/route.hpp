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
};

/// Empty for a type whose way is not known here, such as a user's own.
/// @throws InputError if the maneuver's values make no sense.
std::optional<Route> route_of(const imc::Any& maneuver);

/// The length from `start` through `waypoints`.
double length_m(Position start, std::span<const Position> waypoints);

}  // namespace lutra::mission
