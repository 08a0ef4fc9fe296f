#pragma once

#include <vector>

#include "base/geodesy.hpp"

namespace lutra::mission {

/// What a maneuver that chooses its own way must know of the chart.
class SafeWater {
public:
  virtual ~SafeWater() = default;

  /// Whether the straight leg from the boat keeps the safety margin, and so does a circle round its end.
  virtual bool is_clear(Position boat, Position end, double radius_m) const = 0;

  /// The waypoints from the boat to the goal, or else to the nearest safe place. Empty if there is no way.
  virtual std::vector<Position> way_towards(Position boat, Position goal) const = 0;
};

}  // namespace lutra::mission
