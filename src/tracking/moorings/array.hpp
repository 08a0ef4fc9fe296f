#pragma once

#include <algorithm>
#include <vector>

#include "tracking/arrival.hpp"
#include "tracking/parallel.hpp"
#include "tracking/receiver_site.hpp"

namespace lutra::tracking::moorings {

/// A sync tag, where it hangs. One that was moved to another mooring is another beacon.
struct Beacon {
  TagId tag = 0;
  ReceiverId host = 0;
  double from_s = -HUGE_VAL;  ///< It hangs there until the same tag's next beacon begins.
};

/// What is known of the receivers before any fit.
struct Array {
  std::vector<ReceiverSite> sites;  ///< By ReceiverId. A mooring without a place is ignored.
  std::vector<Beacon> beacons;      ///< In order of tag and time. Their hosts have places.

  double sound_speed_mps = 1480;  ///< Its mean, as far as it is known, and the standard deviation of that.
  double sound_speed_sigma_mps = 50;
  double depth_m = 0;  ///< Of tags that send none.

  ForEach for_each = one_by_one;
  Progress progress;

  bool is_mooring(ReceiverId receiver) const {
    return !sites[receiver].is_boat && std::isfinite(sites[receiver].place_m.length());
  }

  /// The index of the beacon that sent it; empty for a fish.
  std::optional<std::size_t> beacon_of(const Arrival& arrival) const {
    std::optional<std::size_t> found;
    for (auto each = std::ranges::lower_bound(beacons, arrival.tag, {}, &Beacon::tag);
         each != beacons.end() && each->tag == arrival.tag && (!found || each->from_s <= arrival.time_s); ++each)
      found = each - beacons.begin();
    return found;
  }

  /// From a beacon to a receiver at that place, as surveyed.
  double range_m(std::size_t beacon, NorthEast place_m, double receiver_depth_m) const {
    const ReceiverSite& host = sites[beacons[beacon].host];
    return std::hypot((place_m - host.place_m).length(), receiver_depth_m - host.depth_m);
  }

  void report(std::string_view work, double share) const {
    if (progress) progress(work, share);
  }
};

}  // namespace lutra::tracking::moorings
