#pragma once

#include <deque>

#include "tracking/arrival.hpp"

namespace lutra::tracking {

/// Where one receiver has lately been, and how noisy its boat was, so that what it did not hear can count too.
class ListeningLog {
public:
  struct Moment {
    double time_s = 0;
    NorthEast place_m;
    double rpm = 0;  ///< Of the faster propeller.
  };

  ReceiverId receiver = 0;

  /// About once a second, while the receiver is known to work.
  void add(const Moment& moment);
  void clear() { moments_.clear(); }

  /// The noisiest moment that a code which began between those times would have met. Empty if the log has a hole there.
  std::optional<Moment> noisiest(double from_s, double to_s) const;

private:
  std::deque<Moment> moments_;
};

}  // namespace lutra::tracking
