#pragma once

#include "tracking/tracker.hpp"

namespace lutra::tracking {

/// A fix as an imc::TagEstimate, or as the imc::FishEstimate that has only the tag's number.
template <class Estimate>
Estimate estimate_of(decltype(Estimate::tag) tag, const Fix& fix, Position position, double depth_m) {
  return {.tag = std::move(tag),
          .ping_time = fix.time_s,
          .lat = position.lat_rad,
          .lon = position.lon_rad,
          .depth = static_cast<float>(depth_m),
          .north_speed = static_cast<float>(fix.velocity_mps.north),
          .east_speed = static_cast<float>(fix.velocity_mps.east),
          .sigma = static_cast<float>(fix.sigma_m),
          .receivers = static_cast<std::uint8_t>(fix.receivers),
          .shortest_interval = static_cast<float>(fix.intervals.shortest_s),
          .longest_interval = static_cast<float>(fix.intervals.longest_s)};
}

}  // namespace lutra::tracking
