#pragma once

#include <algorithm>
#include <utility>

#include "mission/maneuver.hpp"

namespace lutra::mission {

/// Drifts inside a circle, and sails back to its centre on leaving it.
class CircleKeeper {
public:
  CircleKeeper(Position centre, double radius_m, control::Speed speed)
      : centre_{centre}, radius_m_{radius_m}, leaves_at_m_{radius_m}, speed_{speed} {}

  /// The first call always gives an order.
  Order steer(const Situation& situation) {
    const double range_m = distance_m(*situation.position, centre_);
    const bool was_returning = is_returning_;
    is_returning_ = was_returning ? !situation.has_arrived : range_m > leaves_at_m_;
    // A leg ends some metres early. In a circle smaller than that, the boat would start and stop without moving.
    constexpr double leg_end_m = 5;
    constexpr double slack_m = 2;
    if (was_returning && !is_returning_) leaves_at_m_ = std::max(radius_m_, std::min(range_m, leg_end_m) + slack_m);
    if (std::exchange(has_begun_, true) && is_returning_ == was_returning) return {};
    return is_returning_ ? Order::steer_direct(centre_, speed_) : Order::drift();
  }

private:
  Position centre_;
  double radius_m_;
  double leaves_at_m_;
  control::Speed speed_;
  bool is_returning_ = false;
  bool has_begun_ = false;
};

}  // namespace lutra::mission
