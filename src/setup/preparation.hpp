#pragma once

#include "setup/needs.hpp"
#include "setup/staged_disk.hpp"

namespace lutra::setup {

/// Compares the disk's boot files and services with what the vessel needs, and notes on `disk` the changes that mend
/// them. A prepared disk gets none. On a disk that is no Raspberry Pi's, each mend is a line to run by hand.
/// @throws InputError if a file cannot be read, or if the pin of the pulse per second is taken.
std::vector<Shortfall> prepare(StagedDisk& disk, const Needs& needs);

}  // namespace lutra::setup
