#pragma once

#include <vector>

#include "tracking/clock_check.hpp"
#include "tracking/parallel.hpp"

namespace lutra::tracking {

struct RecordingOptions {
  bool smooths = false;             ///< A fix may use the pings after it.
  bool believes_every_tag = false;  ///< Otherwise a tag that is heard too seldom is taken for a false id.

  /// By ReceiverId: those among moorings that are treated as boats, since their clocks are set again and again.
  std::vector<bool> is_watched;

  ForEach for_each = one_by_one;
  Progress progress;
};

/// Whose clocks stamped a recording, which decides what becomes of a wrong one.
enum class Clocks : std::uint8_t {
  of_moorings,  ///< The receiver is left out altogether.
  of_boats,     ///< Its arrivals are untimed for `boat_doubt_s` before and after each doubt.
};

struct Tracks {
  std::vector<Fix> fixes;                  ///< One for each ping, in order of time.
  std::vector<ClockDoubt> doubts;          ///< Those that were acted on.
  std::vector<ClockDoubt> possible_steps;  ///< Moorings only. The sigma of the tag that showed one allows for it.
  bool is_refused = false;                 ///< Too many clocks are wrong (several, and a third or more): no fixes.
};

/// Tracks recorded arrivals, which may be in any order, with several tags at once. Clocks that disagree with the others
/// are left out.
Tracks track_recording(std::vector<Arrival> arrivals, const SettingsAt& settings_at, Clocks clocks,
                       const RecordingOptions& options = {});

}  // namespace lutra::tracking
