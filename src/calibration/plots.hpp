#pragma once

#include "calibration/calibration.hpp"

namespace lutra::calibration {

/// The plot of one fit.
struct Plot {
  std::string subject;  ///< One word, for the file's name.
  std::string svg;
};

/// Draws the fits of speed, energy, braking and steering, each over its measurements.
std::vector<Plot> draw_plots(const Calibration& result);

}  // namespace lutra::calibration
