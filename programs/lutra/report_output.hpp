#pragma once

#include "chart/chart.hpp"
#include "commands.hpp"
#include "tracking/study_tracks.hpp"

namespace lutra::cli {

/// What `lutra track` does for `--report` and `--chart`. Without them it does nothing.
class ReportOutput {
public:
  /// Opens the chart, so that a mistake shows before the long work. @throws InputError
  explicit ReportOutput(const TrackFlags& flags);

  /// @throws InputError if there is a chart, and the places cannot be put on it.
  void check(const study::DetectionTable& detections) const;

  void write(tracking::StudyTracks tracks) const;

private:
  const TrackFlags& flags_;
  std::optional<chart::Chart> chart_;
};

}  // namespace lutra::cli
