#pragma once

#include <vector>

#include "traffic/contacts.hpp"

/// @file How near the boat will come to others, if it sails some way and they hold theirs. All is in metres from where
/// the boat is.

namespace lutra::traffic {

/// How the boat moves over the ground.
struct OwnMotion {
  NorthEast velocity_mps;
  double heading_rad = 0;
  NorthEast drift_mps;  ///< With its thrusters off.
};

/// The boat sails through some points, and then drifts. With no points it drifts at once.
struct Intent {
  std::vector<NorthEast> points_m;
  double speed_mps = 0;
};

/// Where the boat will be, at times that lie closer together the sooner they are.
class Forecast {
public:
  struct Point {
    double time_s;
    NorthEast at_m;
  };

  /// It allows for the way that the boat has on, and for turning to the first point.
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
