#pragma once

#include "tracking/moorings/sync_pings.hpp"

/// @file Fits what changes with time: the moorings' clocks, and the speed of sound.

namespace lutra::tracking::moorings {

/// The way from a beacon to a mooring.
struct Path {
  std::size_t beacon = 0;
  ReceiverId receiver = 0;
  double surveyed_m = 0;
  double delay_m = 0;  ///< As measured, but for one unknown constant of the beacon and one of the receiver.
  double weight = 0;   ///< One over the variance of that.
};

struct ClockFit {
  std::vector<Path> paths;
  Curve slowness{Curve::Walk::of_value};  ///< The share by which sound takes longer than on average, in thousandths.
  std::vector<double> noises_m;           ///< By receiver; zero for one that has no sightings.
  double usual_noise_m = 0;
  FitDraws draws;
};

/// Slowness is kept in thousandths, so that its unknowns are about as large as the clocks'.
inline constexpr double per_mille = 1e-3;

/// Fits the clocks of the stretches, and sets the sightings' residuals. With c as the nominal speed, ping k of beacon b
/// reaches mooring i at the time t of its clock, where
///
///     c t = E_k + clock_i(t) + delay_bi + slowness(t) r_bi + noise + echo
///
/// The time of sending E_k is eliminated, and r_bi is the surveyed range. Each path has a free delay, so that errors in
/// the places, and lasting bends of the sound, do not disturb the clocks. The delays are what survey.hpp then explains.
///
/// It is iteratively reweighted least squares. The noise is first taken to be 100 m, and is lowered round by round to
/// what the residuals show, so that echoes lose their weight only as the fit gets good enough to tell them. Each
/// receiver's noise and wander, and the wander of the slowness, are learnt in the same rounds.
///
/// Each stretch is then made to reach from a little before its first direct arrival to a little after its last.
ClockFit fit_clocks(std::span<const Arrival> arrivals, const Array& array, SyncPings& pings);

}  // namespace lutra::tracking::moorings
