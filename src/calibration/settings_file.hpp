#pragma once

#include "calibration/calibration.hpp"

namespace lutra::calibration {

/// The .ini file to include in the boat's configuration. Its comments say how good each fit is.
std::string settings_file(const Calibration& result);

/// A few lines on the result, for a terminal.
std::string summary(const Calibration& result);

}  // namespace lutra::calibration
