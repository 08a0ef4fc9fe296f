#pragma once

#include "command_line.hpp"
#include "fleet/rehearsal.hpp"

namespace lutra::cli {

/// Declares `lutra fleet status`.
void declare_fleet_status(const Command& group);

/// Stores the ports, seed and time that a rehearsal has chosen, so that `status` can derive the same configurations.
void record_rehearsal(const fleet::Fleet& fleet, const fleet::Rehearsal& rehearsal);

}  // namespace lutra::cli
