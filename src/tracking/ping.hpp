#pragma once

#include <vector>

#include "tracking/arrival.hpp"

namespace lutra::tracking {

/// The arrivals of one ping, one for each receiver: the timed ones first, and then the earliest first.
class Ping {
public:
  explicit Ping(const Arrival& first) : arrivals_{first} {}

  /// Whether sound, or an echo of it, could have made both this ping and that arrival.
  bool fits(const Arrival& arrival, double sound_speed_mps) const;

  /// Of a receiver's two arrivals it keeps the earlier, since the other is an echo; of two at the same time, the later
  /// word on its clock. @return whether anything changed.
  bool add(const Arrival& arrival);

  /// Takes that receiver's time for a guess. @return whether anything changed.
  bool distrust(ReceiverId receiver);

  const std::vector<Arrival>& arrivals() const { return arrivals_; }
  const Arrival& first() const { return arrivals_.front(); }
  double time_s() const { return first().time_s; }
  int timed_count() const;

  /// The median of what the receivers read.
  std::optional<double> tag_depth_m() const;

private:
  std::vector<Arrival> arrivals_;
};

}  // namespace lutra::tracking
