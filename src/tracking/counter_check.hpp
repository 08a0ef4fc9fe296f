#pragma once

#include "tracking/arrival.hpp"

namespace lutra::tracking {

/// Finds a tag whose data count its pings, as a test tag's do. Read as a depth, they would sink it to 100 m and bring
/// it up again, and so spoil every range. A counter rises by the same small step at every ping, heard or not, until it
/// wraps. A fish that dives may do so for a while, but not from its first ping to its last.
class CounterCheck {
public:
  /// Takes each ping's data, as the depth that they would mean, in order of time.
  void add(double time_s, double depth_m, const Intervals& intervals);

  bool is_counter() const { return rises_ >= 3 && rises_ >= 10 * misfits_; }

private:
  std::optional<double> last_s_;
  double last_m_ = 0;
  double step_m_ = 0;
  int rises_ = 0;
  int misfits_ = 0;
};

}  // namespace lutra::tracking
