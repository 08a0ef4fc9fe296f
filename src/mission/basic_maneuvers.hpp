#pragma once

#include <memory>

#include "imc/msg/compass_calibration.hpp"
#include "mission/maneuver.hpp"
#include "mission/maneuver_settings.hpp"

namespace lutra::mission {

/// Starts a Goto, FollowPath, Rows, RowsCoverage, Loiter, StationKeeping, StationKeepingExtended, CompassCalibration,
/// Listen or IdleManeuver. @throws InputError
std::unique_ptr<Maneuver> make_maneuver(const imc::Any& message, const ManeuverSettings& settings);

/// All within a radius of a point, or of the line between two.
struct Area {
  std::vector<Position> centres;
  double radius_m = 0;
};

/// What a maneuver that stays somewhere may use. Empty for one that only follows its route.
std::optional<Area> area_of(const imc::Any& maneuver, const ManeuverSettings& settings);

/// How long the circles should take, from when the boat is on them.
double circling_time_s(const imc::CompassCalibration& calibration, const ManeuverSettings& settings);

}  // namespace lutra::mission
