#pragma once

#include "scenario/random_faults.hpp"

namespace lutra::scenario {

/// Draws one to three keep-out zones on the boats' routes, and often an operating area round them. Some come down on
/// a boat, some ahead of it, and some between it and its home. Some are lifted again.
std::vector<Trial::Zone> draw_zones(const std::vector<FaultTarget>& boats, double duration_s, Random random);

}  // namespace lutra::scenario
