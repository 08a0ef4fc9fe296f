#pragma once

#include <vector>

#include "tracking/arrival.hpp"

namespace lutra::tracking {

/// `values` must not be empty.
double median_of(std::vector<double> values);

/// The arrivals of one ping, one for each receiver: the timed ones first, and then the earliest first.
class Ping {
public:
  explicit Ping(const Arrival& first) : arrivals_{first} {}

  /// Whether sound, or an echo of it, could have made both this ping and that arrival.
  bool fits(const Arrival& arrival, double sound_speed_mps) const;

  /// Of two arrivals at one receiver it keeps the earlier, since the other is an echo. If they have the same time, the
  /// new one's clock error replaces the old. @return whether anything changed.
  bool add(const Arrival& arrival);

  /// Marks that receiver's arrival as untimed. @return whether anything changed.
  bool distrust(ReceiverId receiver);

  const std::vector<Arrival>& arrivals() const { return arrivals_; }
  const Arrival& first() const { return arrivals_.front(); }
  double time_s() const { return first().time_s; }
  int timed_count() const;

  /// The median of what the receivers read.
  std::optional<double> tag_depth_m() const;

  /// Whether that depth is the end of the sensor's range.
  bool may_be_deeper() const;

  /// The same ping from a tag that sends no depth.
  Ping without_depth() const;

private:
  std::vector<Arrival> arrivals_;
};

}  // namespace lutra::tracking
