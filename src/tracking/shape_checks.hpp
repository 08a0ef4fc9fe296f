#pragma once

#include "tracking/moorings/sync.hpp"
#include "tracking/records.hpp"

/// @file Checks the table of receivers against what the sound tells, for this library's sources only.

namespace lutra::tracking {

/// @throws InputError if a tag that is listed as a sync tag swims about.
void refuse_moving_sync_tags(const Records& records, const moorings::Array& array);

/// For moorings that were synchronised. @throws InputError if the array has the shape that it would have with lat and
/// lon swapped, or most moorings are far from where they are listed. Boats that put the array right excuse the latter.
void refuse_wrong_shape(const Records& records, const moorings::Synchronisation& sync, const ArrayFit& fit);

/// For moorings whose clocks are taken as they are. @throws InputError if the pings fit far better with lat and lon
/// swapped. That takes pings which four moorings heard.
void refuse_swapped_by_pings(const Records& records, const moorings::Array& array);

}  // namespace lutra::tracking
