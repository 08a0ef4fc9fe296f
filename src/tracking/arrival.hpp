#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "base/geodesy.hpp"

/// @file The estimator's input and output: arrival times in, positions out. belief.hpp explains the algorithm. Places
/// are metres on one plane of the caller's choice.

namespace lutra::tracking {

/// Any number that identifies a tag. The caller chooses it.
using TagId = std::uint64_t;
using ReceiverId = std::uint32_t;

/// The highest count that a tag's byte of data holds.
inline constexpr int full_count = 255;

/// One receiver hearing one ping.
struct Arrival {
  TagId tag = 0;
  ReceiverId receiver = 0;
  double time_s = 0;
  NorthEast place_m;  ///< Where the receiver was; NaN if that is not known.

  /// The most that the receiver's clock may be off, beyond the usual. Infinite if the time is only a guess.
  double clock_error_s = 0;
  double receiver_depth_m = 0;
  std::optional<double> tag_depth_m;
  std::optional<double> snr_db;
  bool is_under_way = false;   ///< Whether the receiver's boat ran its propellers, which lowers `snr_db`.
  bool may_be_deeper = false;  ///< The tag sent its highest count, so `tag_depth_m` is only the least that it can be.

  bool is_placed() const { return std::isfinite(time_s + place_m.length()); }

  /// Whether the clock is good enough for the time to be used. If not, only the signal strength is.
  bool is_timed() const { return clock_error_s < 0.02; }
};

/// What is known of the time between a tag's pings. Both are zero if nothing is, and equal if the tag is regular.
struct Intervals {
  double shortest_s = 0;
  double longest_s = 0;
  bool are_whole_seconds = false;  ///< By the tag's own clock. This may be known before the other two are.
  bool are_programmed = false;     ///< The two are from the tag's Schedule, and not learnt from a few pings.

  bool is_regular() const { return shortest_s > 0 && shortest_s == longest_s; }
};

/// When a tag is programmed to ping, as its maker says. The estimator uses it only while the pings agree with it.
struct Schedule {
  double shortest_s = 0;  ///< Both are zero if they are not given.
  double longest_s = 0;
  std::vector<double> intervals_s;  ///< The list that the tag goes through again and again, or empty.
};

/// Gives a tag's schedule, which is empty for a tag that is not known.
using ScheduleOf = std::function<Schedule(TagId)>;

/// Where a tag was when it sent a ping.
struct Fix {
  TagId tag = 0;
  double time_s = 0;  ///< When the ping was sent.
  NorthEast place_m;
  NorthEast velocity_mps;
  std::optional<double> depth_m;  ///< If the tag sends it.

  /// The uncertainty on each axis. The tag is within twice this with a chance of 86 %, Gaussian or not.
  double sigma_m = 0;
  int receivers = 0;
  Intervals intervals;
};

/// Whether that is a possible speed of sound in a sea or lake.
inline bool is_of_water(double sound_speed_mps) { return sound_speed_mps >= 1300 && sound_speed_mps <= 1700; }

/// What the estimator assumes about the water, the tags and the receivers.
struct Settings {
  double sound_speed_mps = 1485;

  /// How fast tags usually move when they do. Several times this is still followed.
  double speed_mps = 0.5;

  /// The depth assumed for a tag that does not send its own, and the standard deviation of that guess.
  double depth_m = 0;
  double depth_sigma_m = 1;

  /// The noise of an arrival, as a range, is learnt from the data but never taken to be less than this.
  double least_noise_m = 0.1;

  /// The smallest sigma that a fix reports, since the slow error in the receivers' positions does not average out.
  double least_sigma_m = 0;

  /// Whether a receiver has been left out for its clock, so that too few may be left to notice when a tag sets off.
  bool lacks_a_clock = false;

  /// The range at which a quiet receiver hears half of the pings.
  double hearing_range_m = 430;
};

/// The settings for a time of a recording.
using SettingsAt = std::function<Settings(double time_s)>;

}  // namespace lutra::tracking
