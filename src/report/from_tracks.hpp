#pragma once

#include "report/thinning.hpp"
#include "tracking/study_tracks.hpp"

namespace lutra::report {

/// What a report tells of where the tracks came from, besides the files of detections.
struct Provenance {
  /// Such as the table of receivers: each path, with what it is. One that is no file is only named.
  std::vector<std::pair<std::filesystem::path, std::string>> other_inputs;
  std::filesystem::path root;           ///< If given, files under it are named from there.
  Extent times_s{-HUGE_VAL, HUGE_VAL};  ///< The boats' paths are cut to this.
  tracking::Progress progress;
};

/// It reads the inputs once more, for their digests and the boats' paths. @throws Error
Dataset to_dataset(tracking::StudyTracks tracks, const Provenance& provenance);

}  // namespace lutra::report
