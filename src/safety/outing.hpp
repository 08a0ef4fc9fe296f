#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "base/time.hpp"

namespace lutra::safety {

/// Tells whether a boat has sailed out and has not come back. Unlike being armed, that outlasts an Abort at sea.
class Outing {
public:
  /// Within this of where it was armed, or of home, a boat is not out.
  static constexpr double shore_range_m = 50;

  struct Boat {
    std::optional<Position> position;
    std::optional<Position> home;
    bool is_armed = false;
    bool is_cleared = false;   ///< Nothing forbids it to sail out.
    bool has_rearmed = false;  ///< It has just armed itself after a restart at sea.
  };

  /// Call it regularly. @param lifetime an outing ends once the boat has been disarmed for this long.
  void follow(const Boat& boat, Instant now, Duration lifetime) {
    const auto is_near = [&](const std::optional<Position>& place) {
      return boat.position && place && distance_m(*boat.position, *place) <= shore_range_m;
    };
    if (boat.is_armed) {
      armed_at_ = now;
      if (!start_ && !is_out_ && boat.is_cleared && !boat.has_rearmed) start_ = boat.position;
      is_out_ = is_out_ || boat.has_rearmed || (start_ && boat.position && !is_near(start_));
    } else if (!is_out_ || is_near(start_) || is_near(boat.home) || now - armed_at_ > lifetime) {
      *this = {};
    }
  }

  bool is_out() const { return is_out_; }

private:
  std::optional<Position> start_;
  Instant armed_at_;
  bool is_out_ = false;
};

}  // namespace lutra::safety
