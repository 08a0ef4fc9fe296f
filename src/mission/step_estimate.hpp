#pragma once

#include "mission/maneuver_settings.hpp"
#include "mission/route.hpp"

namespace lutra::mission {

/// How a step of a plan should go in still water.
struct StepEstimate {
  std::optional<double> duration_s;  ///< Empty if it is not known to end.
  double speed_mps = 0;              ///< The steady speed that would take the same energy in that time.
};

/// @param length_m from where the step starts, through the route's waypoints.
/// @param utc_s the Unix time at which it starts, if that is known.
StepEstimate estimate_step(const imc::Any& maneuver, const Route& route, double length_m, std::optional<double> utc_s,
                           const ManeuverSettings& settings);

}  // namespace lutra::mission
