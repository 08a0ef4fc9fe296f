#pragma once

#include "tracking/moorings/survey.hpp"

/// @file Groups arrivals into pings once the clocks are known, and picks those that the survey uses.

namespace lutra::tracking::moorings {

/// An arrival of a boat, or of a mooring whose clock is known.
struct Aligned {
  const Arrival* arrival = nullptr;
  const Stretch* stretch = nullptr;  ///< Null for a boat.
  double time_s = 0;                 ///< On the track's clock.
};

/// Sorts the arrivals by tag and time, and returns the runs that may be one ping. Those may hold echoes.
std::vector<std::span<const Aligned>> group_into_pings(std::vector<Aligned>& arrivals);

/// Pings with one arrival for each receiver. Those that boats share with tied moorings are thinned in time; the others
/// are fishes' pings within one group, and are a few thousand at most.
std::vector<std::vector<Aligned>> pick_survey_pings(std::span<const Arrival> arrivals, const Array& array,
                                                    const Survey& survey);

}  // namespace lutra::tracking::moorings
