#pragma once

#include "report/flags.hpp"
#include "report/thinning.hpp"

/// @file What a dataset says of each tag and receiver.

namespace lutra::report {

/// A tag that was heard. It points into the dataset.
struct TagSummary {
  const TagFacts* facts = nullptr;
  std::size_t number = 0;  ///< Its place in the report's lists, from 1.
  std::span<const Heard> detections;
  std::span<const tracking::Fix> fixes;
  std::vector<bool> is_doubtful;  ///< For each detection; see find_doubtful().
  std::size_t doubtful = 0;
  std::size_t isolated = 0;  ///< Those that fail the short-interval rule, doubtful or not.
  std::size_t receivers = 0;
  bool is_stranger = false;  ///< There is a tag sheet, and this is neither in it nor a sync tag.
  double median_sigma_m = NAN;
  double vague_sigma_m = HUGE_VAL;  ///< Fixes above this are far worse than the tag's usual ones.
  double median_speed_mps = NAN;    ///< Without those.
  Extent depths_m;
  std::optional<Stillness> stillness;

  bool is_vague(const tracking::Fix& fix) const { return fix.sigma_m > vague_sigma_m; }

  /// Every detection is doubtful, so the tag probably does not exist.
  bool is_false() const { return doubtful == detections.size(); }
};

struct ReceiverSummary {
  std::size_t detections = 0;
  std::size_t tags = 0;
  Extent times_s;
};

struct Analysis {
  /// Tags with tracks, then those only heard, then sync tags, and last those that are probably false.
  std::vector<TagSummary> tags;
  std::vector<ReceiverSummary> receivers;  ///< In the dataset's order.
  Extent times_s;
  std::size_t tracks = 0;
  double median_sigma_m = NAN;

  /// Whether a track is far vaguer than the others, so that its uncertainty would hide them.
  bool is_rough(const TagSummary& tag) const { return tag.median_sigma_m > std::max(25.0, 10 * median_sigma_m); }
};

/// Sorts the dataset's detections and fixes by tag and time. The result points into it.
Analysis analyse(Dataset& dataset);

}  // namespace lutra::report
