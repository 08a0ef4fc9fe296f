#pragma once

#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/operational_limits.hpp"

namespace lutra::safety {

/// Which limit the boat is beyond, if any. Those of depth, altitude and vertical rate mean nothing on the surface.
/// @param is_under_way whether the least speed applies.
std::optional<std::string> find_breach(const imc::OperationalLimits& limits, const imc::EstimatedState& state,
                                       bool is_under_way);

/// How far a place is outside the limits' area, which is the geofence. It is negative inside.
double outside_area_m(const imc::OperationalLimits& limits, Position place);

/// The nearest place that is at least `inset_m` inside the area, or as far as it has room.
Position place_inside(const imc::OperationalLimits& limits, Position place, double inset_m);

/// Why the limits cannot be used, if they cannot.
std::optional<std::string> find_flaw(const imc::OperationalLimits& limits);

}  // namespace lutra::safety
