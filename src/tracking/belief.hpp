#pragma once

#include "tracking/measurement.hpp"
#include "tracking/mixture.hpp"

namespace lutra::tracking {

/// All that is believed of one tag after one ping.
struct Belief {
  Mixture mixture;  ///< Normalised. Empty before the first ping.
  Quality quality;
  double heard_at_s = 0;  ///< When and where the ping first arrived.
  ReceiverPlace heard_by;
  double timed_at_s = 0;  ///< The same of the last timed ping, which the part `due` counts from.
  ReceiverPlace timed_by;
  double period_s = 0;  ///< What the part `period_error` counts from; zero while no period is known.
  ClockTrouble trouble;
  Fix fix;

  /// The belief after the next ping.
  Belief after(const Ping& ping, const Intervals& intervals, const ListeningLog& log, const Settings& settings) const;
};

}  // namespace lutra::tracking
