#pragma once

#include "calibration/speed_fit.hpp"

namespace lutra::calibration {

/// What the whole boat draws from its batteries.
struct PowerFit {
  struct Reading {
    double rpm = 0;
    double power_w = 0;
  };
  std::vector<Reading> readings;  ///< One at rest, and one for each pair of runs.
  std::vector<double> likely_w;   ///< For each row of the speed table.
  std::vector<double> safe_w;     ///< The same, raised by the doubt.
  double misfit_share = 0;        ///< The root mean square of the readings' errors, each as a share of the fit.
};

/// @throws Refusal
PowerFit fit_power(const TrialLog& log, std::span<const Second> seconds, const SpeedFit& speeds);

}  // namespace lutra::calibration
