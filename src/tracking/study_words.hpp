#pragma once

#include "tracking/moorings/sync.hpp"
#include "tracking/recording.hpp"
#include "tracking/study_tracks.hpp"

/// @file What the user is told of the clocks, for this library's sources only.

namespace lutra::tracking {

/// Sets whose clock the track keeps, and tells of steps and of receivers that are left out.
void tell_of_synchronising(const moorings::Synchronisation& sync, StudyTracks& study);

/// Tells of the clocks that the tracking found wrong, and lists them as left out.
/// @param is_watched for each receiver, as in RecordingOptions. @throws InputError if the tracks were refused.
void tell_of_doubts(const Tracks& tracks, const std::vector<bool>& is_watched, StudyTracks& study);

}  // namespace lutra::tracking
