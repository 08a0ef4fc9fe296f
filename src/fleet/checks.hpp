#pragma once

#include "fleet/fleet.hpp"

namespace lutra::fleet {

/// What is wrong between the systems, or between them and the chart. The tasks' own keys are not judged here.
std::vector<Finding> check_across(const Fleet& fleet);

/// What a rehearsal can do without, but real boats cannot: the station's address, and a real chart. They are notes.
std::vector<Finding> lacks_for_sea(const Fleet& fleet);

}  // namespace lutra::fleet
