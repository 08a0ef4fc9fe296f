#pragma once

#include "base/time.hpp"

/// @file What the plan engine and the supervisor must agree on.

namespace lutra::mission {

/// How long new orders are refused after an Abort, so that none that was already on its way starts the boat again.
inline constexpr Duration abort_lasts = 1s;

}  // namespace lutra::mission
