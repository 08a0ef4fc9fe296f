#pragma once

#include <string>
#include <vector>

#include "scenario/scenario.hpp"
#include "scenario/score.hpp"

namespace lutra::scenario {

/// An SVG of the true tracks over the planned routes, north up, with a scale.
std::string draw_tracks(const std::string& title, const Scenario& scenario,
                        const std::vector<std::pair<std::string, const Score*>>& vessels, const Sketch& sketch);

}  // namespace lutra::scenario
