#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "tracking/arrival.hpp"

/// @file Tells which of two receivers' detections are of the same ping, though their clocks are far apart.

namespace lutra::tracking::moorings {

/// How far apart two clocks may be. It allows for a wrong time zone.
inline constexpr double widest_offset_s = 2.5 * 3600;

/// A clock is not followed through a longer silence.
inline constexpr double longest_silence_s = 6 * 3600;

/// A detection, on its receiver's own clock.
struct Heard {
  double time_s = 0;
  float travel_s = 0;  ///< From a sync tag, by the surveyed places. Zero from a fish.
  std::uint32_t tag = 0;
  std::uint32_t arrival = 0;  ///< Its index in the recording.
  bool is_sync = false;

  double sent_s() const { return time_s - travel_s; }
};

/// One receiver's detections of each tag, in order of time, without the echoes that follow a direct arrival.
using Hearing = std::map<std::uint32_t, std::vector<Heard>>;

/// One ping at two receivers.
struct Match {
  const Heard* first = nullptr;
  const Heard* second = nullptr;

  /// How far the second's clock is ahead of the first's.
  double offset_s() const { return second->sent_s() - first->sent_s(); }
};

struct Matches {
  std::vector<Match> all;     ///< In the first's order of time.
  bool is_ambiguous = false;  ///< Somewhere, several offsets fitted equally well.
};

/// Finds the offset by the pattern of the intervals, and follows it both ways until it is lost; and then again.
///
/// Each ping that the second heard within `widest_offset_s` proposes an offset. The proposal is scored by how exactly
/// the intervals between the next two dozen pings then agree. A tag with nearly regular intervals gives many proposals
/// that agree within a second, but only one that does within milliseconds. If it is truly regular, the other tags
/// decide, the fish included. If they cannot, nothing is matched, since a clock that is a whole period wrong would fit
/// the sync tag perfectly and spoil every fish.
/// @param takes_fish whether the pings of fish are matched too. @param expected_s the offset to search round.
Matches match_pings(const Hearing& first, const Hearing& second, bool takes_fish, double expected_s = 0);

/// A lasting jump in the offset between two clocks.
struct Jump {
  Match before;  ///< The last ping at the old offset.
  Match after;
  double size_s = 0;
};

/// Finds the jumps among matched sync pings, and removes the matches that are far from the offset of their time.
std::vector<Jump> find_jumps(std::vector<Match>& matches);

/// What two moorings' sync pings showed.
struct PairHistory {
  std::array<ReceiverId, 2> receivers{};
  std::array<Match, 2> ends;  ///< The first and the last match.
  std::vector<Jump> jumps;
};

/// Somewhere between these two times of its own, a clock stepped.
struct Cut {
  double from_s = 0;
  double to_s = 0;
};

/// Decides whose clock made each jump: that which jumped against the greater share of its partners, or else both.
/// @return each receiver's cuts, in order of time.
std::vector<std::vector<Cut>> blame_jumps(std::span<const PairHistory> pairs, std::size_t receivers);

}  // namespace lutra::tracking::moorings
