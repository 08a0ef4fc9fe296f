#pragma once

#include <vector>

#include "control/braking.hpp"
#include "traffic/contacts.hpp"

/// @file The closest point of approach (CPA) to other vessels. Positions are metres from where the boat is now.
///
/// The textbook CPA assumes two points on straight courses. Here the boat turns and follows waypoints, and a ship is
/// long. So the boat's path is forecast in short straight stretches, and the other vessel keeps its velocity.
/// Subtracting that vessel's motion leaves it still. The CPA of a stretch is then the distance between two line
/// segments: the boat's relative track, and the hull from stern to bow. The stretch's start stands in for the time to
/// CPA (TCPA).

namespace lutra::traffic {

/// How the boat moves over the ground, and how soon it can change that.
struct OwnMotion {
  NorthEast velocity_mps;
  double heading_rad = 0;
  NorthEast drift_mps;  ///< Its velocity when the thrusters are off.
  control::Braking braking;
};

/// The boat sails through some points, and then drifts. With no points it drifts at once.
struct Intent {
  std::vector<NorthEast> points_m;
  double speed_mps = 0;
};

/// The boat's predicted positions. The steps are short at first, and grow with time.
class Forecast {
public:
  struct Point {
    double time_s;
    NorthEast at_m;
  };

  /// It allows for the boat's momentum, and for the time to turn towards the first point.
  Forecast(const OwnMotion& own, const Intent& intent, double span_s);

  const std::vector<Point>& points() const { return points_; }

private:
  std::vector<Point> points_;
};

/// The closest approach within one stretch of a forecast.
struct ClosestApproach {
  double time_s;  ///< When the stretch starts.
  double distance_m;
  bool crosses_ahead;  ///< The boat passes from one side of the other's bow to the other.
};

/// One for each stretch up to `span_s`; the distances are to the hull.
std::vector<ClosestApproach> approaches(const Forecast& forecast, const Contact& contact, double span_s);

}  // namespace lutra::traffic
