#pragma once

#include "calibration/runs.hpp"

namespace lutra::calibration {

/// Makes sure that both motors did as they were told, since a trial with a lame one tells nothing about a sound boat.
/// @throws Refusal
void check_drive(std::span<const Sample> samples, std::span<const Run> runs);

}  // namespace lutra::calibration
