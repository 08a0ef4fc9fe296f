#pragma once

#include <string>

#include "runtime/vessel.hpp"

namespace lutra {

/// The XML from which Neptus builds a vessel's parameter forms; its defaults are the configured values.
std::string neptus_parameters(Vessel& vessel);

}  // namespace lutra
