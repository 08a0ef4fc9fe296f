#pragma once

#include <vector>

#include "tracking/arrival.hpp"

namespace lutra::tracking {

/// The time between two pings that were heard, with perhaps some between them that were not.
struct Gap {
  double length_s = 0;
  double doubt_s = 0;  ///< How much of it may be a change in the sound's travel time.
};

/// Finds a tag's period if it has one, and otherwise the range that its intervals are drawn from.
Intervals find_intervals(std::vector<Gap> gaps);

}  // namespace lutra::tracking
