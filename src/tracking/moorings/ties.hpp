#pragma once

#include "tracking/moorings/sync_pings.hpp"

namespace lutra::tracking::moorings {

/// By group: how far its time is ahead of UTC, in metres. It has no knots where no boat heard a ping of the group's.
using Ties = std::vector<Curve>;

/// Matches the boats' pings with the moorings', of sync tags and fish alike. The ties are then right to within the
/// sound's travel time. A mooring that has no stretches gets one, as a group by itself, for each of the boats' visits.
Ties tie_roughly(std::span<const Arrival> arrivals, const std::vector<Hearing>& hearings, const Array& array,
                 Timeline& timeline);

}  // namespace lutra::tracking::moorings
