#pragma once

#include <deque>

#include "tracking/arrival.hpp"

namespace lutra::tracking {

/// Where the boat's own receiver has lately been, and how noisy the boat was. With it, a ping that was not heard is
/// evidence too.
class ListeningLog {
public:
  struct Moment {
    double time_s = 0;
    NorthEast place_m;
    double rpm = 0;  ///< Of the faster propeller.
  };

  ReceiverId receiver = 0;

  /// Call it about once a second, while the receiver is known to work.
  void add(const Moment& moment);
  void clear() { moments_.clear(); }

  /// The noisiest moment during any code that began between those times. Empty if the log has a gap there.
  std::optional<Moment> noisiest(double from_s, double to_s) const;

private:
  std::deque<Moment> moments_;
};

}  // namespace lutra::tracking
