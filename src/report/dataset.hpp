#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "tracking/sync_result.hpp"

/// @file All that a report is drawn from. Places are metres on the plane of the fixes.

namespace lutra::report {

/// One receiver hearing one ping.
struct Heard {
  double time_s = 0;
  std::uint32_t tag = 0;       ///< An index into Dataset::tags.
  std::uint32_t receiver = 0;  ///< An index into Dataset::receivers.
  NorthEast place_m{NAN, NAN};
  float snr_db = NAN;
  float depth_m = NAN;  ///< The tag's.
};

/// A value at a time or a range.
struct Sample {
  double x = 0;
  double y = 0;
};

/// What is known of a tag besides its detections.
struct TagFacts {
  std::string code;  ///< Such as "S256-200".
  std::string name;  ///< The fish's, from the tag sheet.
  std::string species;
  bool is_in_sheet = false;
  std::optional<double> mean_interval_s;  ///< From the tag sheet.
  std::vector<std::uint32_t> hangs_at;    ///< For a sync tag, its receiver. Several, if that was put out again.
  bool has_left_depth_range = false;      ///< It has sent its highest count, and may then have been deeper.

  bool is_sync_tag() const { return !hangs_at.empty(); }
  const std::string& label() const { return name.empty() ? code : name; }
};

/// Where a boat was.
struct Waypoint {
  double time_s = 0;
  NorthEast place_m;
};

/// How a mooring's clock was corrected.
struct ClockFacts {
  double offset_s = 0;
  double drift_ppm = 0;
  std::size_t steps = 0;
  double noise_s = 0;
  std::vector<Sample> residuals_s;  ///< Against time: what the fit leaves of each sync tag's arrival.
};

/// What is known of a receiver besides its detections.
struct ReceiverFacts {
  std::string name;
  bool is_boat = false;
  std::vector<NorthEast> places_m;  ///< A mooring's, as the tracks used it. Several if it was put out again elsewhere.
  double moved_m = NAN;             ///< How far the fit put it from its surveyed place.
  std::vector<Waypoint> path;       ///< A boat's, in order of time.
  std::optional<ClockFacts> clock;
  std::vector<tracking::LeftOut> left_out;

  bool is_left_out() const { return std::ranges::any_of(left_out, &tracking::LeftOut::is_whole); }
  bool is_used_at(double time_s) const {
    return std::ranges::none_of(left_out, [&](const auto& out) { return time_s >= out.from_s && time_s <= out.to_s; });
  }
};

/// A file that was read.
struct InputFacts {
  std::string name;
  std::string kind;
  std::optional<std::size_t> detections;
  std::optional<std::uint64_t> bytes;
  std::string sha256;
};

struct Dataset {
  std::string title;  ///< If empty, one is made from the dates.
  std::vector<Heard> detections;
  std::vector<tracking::Fix> fixes;  ///< Their `tag` is an index into `tags`.
  std::vector<TagFacts> tags;
  std::vector<TagFacts> unheard;  ///< The rest of the tag sheet.
  std::vector<ReceiverFacts> receivers;
  std::optional<Position> origin;  ///< Empty if places are x and y.
  bool has_tag_sheet = false;
  std::string clock = "UTC";            ///< Whose time is kept, such as "the clock of VR2W-128355".
  std::optional<std::uint32_t> keeper;  ///< That mooring, if it is one's.
  std::vector<InputFacts> inputs;
  std::vector<std::pair<std::string, std::string>> settings;
  Names warnings;
  Names notes;
};

}  // namespace lutra::report
