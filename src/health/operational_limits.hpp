#pragma once

#include <optional>
#include <string>

#include "imc/msg/estimated_state.hpp"
#include "imc/msg/operational_limits.hpp"

namespace lutra::health {

/// Which limit the boat is beyond, if any. Those of depth, altitude and vertical rate mean nothing on the surface.
/// @param is_under_way whether the least speed applies.
std::optional<std::string> find_breach(const imc::OperationalLimits& limits, const imc::EstimatedState& state,
                                       bool is_under_way);

/// Why the limits cannot be used, if they cannot.
std::optional<std::string> find_flaw(const imc::OperationalLimits& limits);

}  // namespace lutra::health
