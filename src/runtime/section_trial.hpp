#pragma once

#include <string>
#include <vector>

#include "runtime/vessel_info.hpp"

namespace lutra {

/// Builds the task of one section without running it, and gives its errors. For `General`, builds those of all.
std::vector<Finding> try_section(VesselInfo vessel, const std::string& section);

}  // namespace lutra
