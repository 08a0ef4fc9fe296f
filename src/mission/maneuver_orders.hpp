#pragma once

#include <string_view>

#include "base/time.hpp"

/// @file What the plan engine and the supervisor agree on, beside VehicleCommand's fields.

namespace lutra::mission {

/// In a VehicleCommand's `info`: run the maneuver even while entities are in error.
inline constexpr std::string_view ignore_errors_info = "ignore_errors=true";

/// Long enough for the orders that were under way before an Abort to be refused.
inline constexpr Duration abort_lasts = 1s;

}  // namespace lutra::mission
