#pragma once

#include "report/analysis.hpp"

/// @file How the chance of hearing a ping falls with range.
///
/// A ping is known only because it was heard, so counting all of them would flatter the receivers. A ping therefore
/// counts for a receiver only if others heard it too: two others for a fish, and one for a sync tag, whose place is
/// known. A mooring listens from its first detection to its last, and a boat while its log has its position.

namespace lutra::report {

/// Only fixes at least this sharp give a range.
inline constexpr double range_most_sigma_m = 25;

/// The pings at about one range from a receiver that listened.
struct RangeBin {
  double range_m = 0;  ///< Their mean.
  std::size_t pings = 0;
  std::size_t heard = 0;

  double share() const { return static_cast<double>(heard) / static_cast<double>(pings); }
};

struct RangeCurve {
  std::string name;            ///< Such as "Fish at moorings".
  std::vector<RangeBin> bins;  ///< Those with at least ten pings.

  /// Where the share last falls through a half, if it does.
  std::optional<double> half_range_m() const;
};

struct DetectionRange {
  std::vector<RangeCurve> curves;  ///< Of fish at moorings, fish at boats and sync tags, where there are any.
  double bin_m = 0;
  std::vector<Sample> snr_db;  ///< Against range, for each detection of a located fish that has one.
};

DetectionRange measure_detection_range(const Dataset& dataset, const Analysis& analysis);

}  // namespace lutra::report
