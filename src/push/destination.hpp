#pragma once

#include <optional>
#include <string>

#include "fleet/fleet.hpp"

namespace lutra::push {

/// How a system's computer is reached: its SSH destination, or an empty one if it is this computer. That is so for
/// `localhost`, and for a station that has no destination or one of this computer's addresses.
/// @returns nothing if fleet.ini does not say.
std::optional<std::string> destination_of(const fleet::System& system);

}  // namespace lutra::push
