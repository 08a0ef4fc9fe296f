#pragma once

#include "calibration/braking_fit.hpp"
#include "calibration/gains.hpp"
#include "calibration/power_fit.hpp"

/// @file Fits a boat's numbers to the log of its sea trial. docs/installer/sea-trial.md is the manual.

namespace lutra::calibration {

/// Every fit, and the log that they rest on.
struct Calibration {
  TrialLog log;
  SpeedFit speeds;
  PowerFit power;
  BrakingFit braking;
  SteeringFit steering;
  Gains gains;
  double full_throttle = 1;  ///< The limit of thrust that the trial was sailed with.
};

/// All the numbers or none, since the table, the gains and the margins must belong together.
struct Outcome {
  std::optional<Calibration> calibration;
  Names refusals;  ///< A sentence for each number that the log cannot tell.
};

/// Fits every number.
Outcome calibrate(TrialLog log);

/// A number of the boat's configuration, as it was during the trial.
double logged_number(const TrialLog& log, std::string_view section, std::string_view key, double otherwise);

/// The section of the boat's configuration that ran one of these tasks, if the log tells.
std::optional<std::string> logged_section(const TrialLog& log, const Names& tasks);

/// The names of the autopilots, the one that works in forces last.
inline const Names autopilot_tasks{"Control.ASV.HeadingAndSpeed", "Control.ASV.Differential.HeadingAndSpeed",
                                   "Control.ASV.HeadingAndSpeedForce"};

}  // namespace lutra::calibration
