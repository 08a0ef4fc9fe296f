#pragma once

#include <span>

#include "tracking/arrival.hpp"

/// @file What two or three moorings cannot tell of a fix, for this library's sources only.

namespace lutra::tracking {

/// Widens the sigma of one tag's fixes that rest on two or three receivers which never move. Boats move, so that later
/// pings put the estimator right; with moorings it takes its model of swimming for evidence.
///
/// - Two times give a curve, and the tag is taken to move as far along it as it is seen to move across it, since the
///   nearest fix that a third receiver had a part in.
/// - Three times fit a place even if one is an echo. So a fix that leaves the course of its neighbours, in the way that
///   one late arrival would move it, gets a sigma that reaches back to that course.
///
/// @param arrivals and `fixes` are in order of time.
void allow_for_few_moorings(std::span<const Arrival> arrivals, const Settings& settings, bool is_smoothed,
                            std::span<Fix> fixes);

}  // namespace lutra::tracking
