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

/// The log odds that the gaps are whole seconds rather than any lengths. If they are, a gap's distance d from a whole
/// second comes from the change in the travel time and from the drift of the tag's clock. It is given a Laplace
/// distribution of that scale s, with a tenth of strays. If they are not, d is uniform. So each gap adds
///
///     log(0.1 + 0.9 exp(-|d| / s) / (2 s))
double whole_second_evidence(const std::vector<Gap>& gaps);

/// Whether four in five of the gaps, or more, can be sums of such intervals.
bool could_be_of(const std::vector<Gap>& gaps, const Intervals& intervals);

}  // namespace lutra::tracking
