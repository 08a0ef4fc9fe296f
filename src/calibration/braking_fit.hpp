#pragma once

#include "calibration/speed_fit.hpp"
#include "control/braking.hpp"

namespace lutra::calibration {

/// What follows a run when the thrust is cut or reversed.
struct Slowdown {
  struct Point {
    double time_s;     ///< From the order.
    double speed_mps;  ///< Ahead, through the water.
  };
  double from_mps = 0;
  std::vector<Point> points;

  /// How far the boat goes over the ground before it stops, if it has that current behind it.
  double distance_m(double current_mps) const;
};

/// How the boat stops.
struct BrakingFit {
  std::vector<Slowdown> coasts;
  std::vector<Slowdown> crash_stops;
  double coasting_s = 0;          ///< The coasts' mean time constant.
  double longest_coasting_s = 0;  ///< That of the longest coast.
  double misfit_mps = 0;          ///< The root mean square about the coasts' exponentials.
  double astern_mps = 0;          ///< The speed astern, in the weakest crash stop.
  control::Braking safe;          ///< For the guards. Its reaction time is zero, since that is not measured.
};

/// A following current that the guards' braking is made to cope with.
inline constexpr double stemmed_current_mps = 0.5;

/// @param ramp as the boat had it. @throws Refusal
BrakingFit fit_braking(std::span<const Sample> samples, std::span<const Run> runs, const SpeedFit& speeds,
                       control::RampSettings ramp);

}  // namespace lutra::calibration
