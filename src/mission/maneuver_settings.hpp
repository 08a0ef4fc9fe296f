#pragma once

#include "control/speed_table.hpp"

namespace lutra::mission {

/// The boat cannot follow a tighter circle, so each is widened to this whatever the keys allow.
inline constexpr double tightest_circle_m = 3;

/// The speeds over the ground that a maneuver may choose, to be on time.
struct SpeedRange {
  double least_mps = 0;
  double most_mps = 0;
};

/// The keys that decide which water a maneuver uses, and how long it takes.
struct ManeuverSettings {
  control::SpeedTable speeds;
  double min_loiter_radius_m = 10;
  double min_station_radius_m = 10;
  double min_extended_station_radius_m = 10;
  SpeedRange scheduled{0.7, 1.6};  ///< For ScheduledGoto.
  SpeedRange trajectory{0.3, 2};   ///< For FollowTrajectory.
  double calibration_turns = 1;    ///< For CompassCalibration.

  /// That range, cut to what the boat can do.
  SpeedRange within_reach(SpeedRange range) const {
    const double most_mps = speeds.to_mps({range.most_mps});
    return {range.least_mps < most_mps ? range.least_mps : most_mps, most_mps};
  }
};

}  // namespace lutra::mission
