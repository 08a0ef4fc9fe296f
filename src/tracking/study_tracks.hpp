#pragma once

#include "study/tag_sheet.hpp"
#include "tracking/parallel.hpp"
#include "tracking/records.hpp"
#include "tracking/sync_result.hpp"

/// @file The work of `lutra track`, from what read_inputs() gave to tracks. It prints nothing.

namespace lutra::tracking {

/// What to track, and how. The flags of `lutra track` have the same names. What is empty is taken from the inputs.
struct TrackRequest {
  Names tags;
  std::optional<double> sound_speed_mps;
  std::optional<double> tag_speed_mps;
  std::optional<double> depth_m;
  double max_sigma_m = HUGE_VAL;
  bool smooths = false;  ///< A track is smoothed anyway if moorings were synchronised for it.

  ForEach for_each = one_by_one;
  std::size_t most_arrivals = max_recorded_arrivals;  ///< As many as the memory has room for.
  Progress progress;
};

/// Tracks, and all that a report tells of them.
struct StudyTracks {
  /// Every detection of the wanted tags and the sync tags. Those of a synchronised mooring have its refined place and
  /// are on the track's clock. Those that are left out have an infinite clock error. `warnings` has all that the user
  /// should be told.
  Records records;
  study::TagSheet sheet;

  std::vector<Fix> fixes;  ///< In order of time.

  /// `array.receivers` has an entry for every receiver, also where nothing was synchronised. Its `left_out` includes
  /// the clocks that were found wrong while tracking.
  ArrayFit array;

  std::string clock;           ///< Whose time the track keeps, such as "UTC" or "the clock of VR2W-128355".
  double sound_speed_mps = 0;  ///< In the middle of the study.
  Names notes;                 ///< Sentences that are no warnings.
  std::vector<std::pair<std::string, std::string>> settings;  ///< Names and values, as they were used.
};

/// Synchronises the moorings, and tracks the tags. @param study has its records and its sheet. @throws InputError
StudyTracks track_study(StudyTracks study, const TrackRequest& request);

}  // namespace lutra::tracking
