#pragma once

#include <deque>
#include <optional>

#include "base/time.hpp"

namespace lutra::safety {

/// Learns what the batteries really hold, by comparing their fall with the energy that the boat should have used.
class BatteryGauge {
public:
  explicit BatteryGauge(double nominal_wh) : nominal_wh_{nominal_wh} {}

  /// Call it regularly, with what the boat should be drawing.
  void count(std::optional<double> charge_percent, double power_w, Instant now);

  /// Never more than the nominal.
  double capacity_wh() const;
  double nominal_wh() const { return nominal_wh_; }

private:
  struct Mark {
    double used_wh;
    double percent;
  };

  double nominal_wh_;
  double used_wh_ = 0;
  std::optional<Instant> counted_at_;
  std::optional<double> last_percent_;
  std::deque<Mark> marks_;
};

}  // namespace lutra::safety
