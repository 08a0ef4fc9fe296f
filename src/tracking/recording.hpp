#pragma once

#include <vector>

#include "tracking/arrival.hpp"

namespace lutra::tracking {

struct Hindsight {
  bool smooths = false;             ///< A fix may use the pings after it.
  bool believes_every_tag = false;  ///< Otherwise a tag that is heard too seldom is taken for a false id.
};

/// Tracks recorded arrivals, which may be in any order. Gives one fix for each ping, in order of time.
std::vector<Fix> track_recording(std::vector<Arrival> arrivals, const Settings& settings, Hindsight hindsight = {});

}  // namespace lutra::tracking
