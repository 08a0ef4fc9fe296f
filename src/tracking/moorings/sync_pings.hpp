#pragma once

#include "tracking/moorings/array.hpp"
#include "tracking/moorings/curve.hpp"
#include "tracking/moorings/matching.hpp"

/// @file Gathers the moorings' detections of sync tags into pings, and finds which clocks those connect.

namespace lutra::tracking::moorings {

/// A stretch of one mooring's clock, without steps or long silences. Its times are that clock's own.
struct Stretch {
  ReceiverId receiver = 0;
  double from_s = 0;
  double to_s = 0;
  bool follows_step = false;
  bool precedes_step = false;
  std::size_t group = 0;
  double ahead_s = 0;  ///< Roughly how far it is ahead of its group's keeper.
  Curve clock;         ///< The same exactly, in metres. It has no knots if the stretch is a group by itself.

  /// On the keeper's clock.
  double group_time_s(double time_s) const { return time_s - clock.at(time_s) / nominal_speed_mps; }
};

/// One mooring's detection of a ping that another heard too.
struct Sighting {
  std::uint32_t arrival = 0;
  std::uint32_t stretch = 0;
  float residual_m = 0;
  bool is_direct = true;
};

/// Stretches that pings connect are a group, which keeps the time of one of them.
struct Timeline {
  std::vector<Stretch> stretches;
  std::vector<std::size_t> keepers;                    ///< The stretch whose time each group keeps.
  std::vector<std::vector<std::size_t>> of_receivers;  ///< Each one's stretches, in order of time.

  /// The receiver's stretch that is nearest to that time of its clock; null if it has none.
  const Stretch* nearest(ReceiverId receiver, double time_s) const;

  /// The stretch that the arrival is in, or null.
  const Stretch* holding(const Arrival& arrival) const;
};

struct SyncPings {
  Timeline timeline;
  std::vector<Sighting> sightings;  ///< Ping by ping.
  std::vector<std::size_t> ends;    ///< Where each ping's sightings end.
  std::vector<bool> is_ambiguous;   ///< By receiver: its pings were too regular to be matched with some other's.

  std::span<Sighting> ping(std::size_t index) {
    const std::size_t begin = index == 0 ? 0 : ends[index - 1];
    return std::span{sightings}.subspan(begin, ends[index] - begin);
  }
};

/// What each receiver heard. Boats' detections are left out where their clocks were not good.
std::vector<Hearing> sort_hearings(std::span<const Arrival> arrivals, const Array& array);

/// Matches each pair of moorings that hear a sync tag in common.
SyncPings gather_sync_pings(std::span<const Arrival> arrivals, const std::vector<Hearing>& hearings,
                            const Array& array);

}  // namespace lutra::tracking::moorings
