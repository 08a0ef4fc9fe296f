#pragma once

#include <string_view>

#include "base/geodesy.hpp"
#include "imc/msg/plan_specification.hpp"

namespace lutra::mission {

/// The name of the sea trial's template, and so of its plan and its log.
inline constexpr std::string_view sea_trial_name = "sea-trial";

/// The plan whose log `lutra calibrate` reads. The boat runs out and back along one line at each of six throttles,
/// with a zigzag for the steering and coasts and crash stops for the braking. It is reviewed and guarded
/// like any plan. Its waypoints are within 70 m of the centre, where it also ends.
/// @param bearing_rad the direction of that line.
imc::PlanSpecification sea_trial(Position centre, double bearing_rad);

}  // namespace lutra::mission
