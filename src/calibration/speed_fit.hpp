#pragma once

#include "calibration/runs.hpp"
#include "control/speed_table.hpp"

namespace lutra::calibration {

/// Runs at one throttle on different headings, so close in time that they have the same drift. The drift is the
/// current, plus the leeway that the wind gives.
struct RunPair {
  std::vector<Run> runs;
  double start_s = 0;
  double end_s = 0;
  double throttle = 0;
  double rpm = 0;
  double cubic_rpm = 0;  ///< The steady speed that would take the same power: the root of the mean cube.
  std::optional<double> power_w;
  double speed_mps = 0;  ///< Through the water.
  double doubt_mps = 0;  ///< Two deviations of the noise, together with what a changing drift may have added.
  NorthEast drift_mps;
  double compass_error_rad = 0;  ///< How far the compass reads to starboard of the way through the water.
};

/// The speed through still water at each throttle.
struct SpeedFit {
  std::vector<RunPair> pairs;      ///< Those that the table rests on, in order of time.
  control::SpeedTable table;       ///< Without power.
  std::vector<double> doubts_mps;  ///< For each row of the table.
  double fastest_mps = 0;          ///< Of the pairs. The rows above it are scaled from it.
  Names notes;
};

/// @param full_throttle as for find_runs(). @throws Refusal
SpeedFit fit_speeds(std::span<const Sample> samples, std::span<const Run> runs, double full_throttle);

}  // namespace lutra::calibration
