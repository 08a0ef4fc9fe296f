#pragma once

#include <string>

#include "safety/recovery.hpp"

/// @file What the failsafes tell an operator.

namespace lutra::safety {

/// Why the boat does what it does: the row that acts, or else why it stands by, or else the row that warns.
std::string reason_for(const Decision& decision, const std::string& standby_reason);

/// What the boat does, in a few words; empty while the failsafes leave it alone. @param holder who has the helm.
std::string doing(Response response, const Recovery& recovery, imc::HelmRank holder);

}  // namespace lutra::safety
