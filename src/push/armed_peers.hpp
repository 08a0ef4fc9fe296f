#pragma once

#include "push/protocol.hpp"

namespace lutra::push {

/// Those of `peers` that tell the service on this computer that they are armed. It listens for a few seconds.
/// @param executable a Lutra. @param running the service's set-up, which has the peers' ids.
Names armed_among(const Names& peers, const SetUp& running, const std::string& executable);

}  // namespace lutra::push
