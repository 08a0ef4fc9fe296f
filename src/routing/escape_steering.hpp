#pragma once

#include <optional>

#include "base/time.hpp"
#include "chart/plane.hpp"
#include "control/thrust.hpp"

namespace lutra::routing {

/// How a boat moves, on a chart's plane.
struct BoatMotion {
  chart::Point position;
  NorthEast velocity_mps;
  double heading_rad = 0;
  double turn_rate_radps = 0;
  NorthEast drift_mps;  ///< Zero if it is not known.
};

/// Steers a boat out of danger. It goes ahead or astern, whichever is nearer to the way out, so that braking and
/// leaving are one action. The propellers are weak astern, so it turns bow first against a strong drift, or if it
/// stalls.
class EscapeSteering {
public:
  static constexpr double speed_mps = 0.8;

  /// How long the boat will drift on before it makes way against its drift.
  static double turning_time_s(const BoatMotion& motion);

  /// @param thrust_delay_s how long the motors take to answer, which does not count as a stall.
  control::Thrust towards(double bearing_rad, const BoatMotion& motion, double thrust_delay_s, Instant now);

private:
  Instant steered_at_;
  double stalled_s_ = 0;
  bool goes_bow_first_ = false;
  double trim_ = 0;  // Makes up for a propeller that is weaker than the other.
};

}  // namespace lutra::routing
