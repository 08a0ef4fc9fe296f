#pragma once

#include <memory>

#include "mission/maneuver.hpp"

namespace lutra::mission {

struct ManeuverSettings {
  control::SpeedTable speeds;
  double min_loiter_radius_m = 10;
  double min_station_radius_m = 10;
};

/// Starts a Goto, FollowPath, Rows, RowsCoverage, Loiter, StationKeeping, Listen or IdleManeuver. @throws InputError
std::unique_ptr<Maneuver> make_maneuver(const imc::Any& message, const ManeuverSettings& settings);

/// All within a radius of a point, or of the line between two.
struct Area {
  std::vector<Position> centres;
  double radius_m = 0;
};

/// What a maneuver that stays somewhere may use. Empty for one that only follows its route.
std::optional<Area> area_of(const imc::Any& maneuver, const ManeuverSettings& settings);

}  // namespace lutra::mission
