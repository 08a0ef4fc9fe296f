#pragma once

#include <string>
#include <vector>

#include "scenario/score.hpp"

namespace lutra::scenario {

/// An SVG of the true tracks over the planned routes, north up, with a scale.
std::string draw_tracks(const std::string& title, const std::vector<std::pair<std::string, const Score*>>& vessels);

}  // namespace lutra::scenario
