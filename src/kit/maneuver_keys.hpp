#pragma once

#include "config/config.hpp"
#include "mission/maneuver_settings.hpp"

namespace lutra::kit {

/// The maneuver tasks' keys as the configuration gives them, for the tasks that check and time plans. The speed table
/// is the default one.
inline mission::ManeuverSettings configured_maneuvers(const Config& config) {
  mission::ManeuverSettings settings;
  const auto read = [&](const char* section, const char* key, double& value) {
    value = to_number(config.value(section, key)).value_or(value);
  };
  constexpr const char* multiplexer = "Maneuver.Multiplexer";
  read(multiplexer, "Loiter -- Minimum Radius", settings.min_loiter_radius_m);
  read(multiplexer, "StationKeeping -- Minimum Radius", settings.min_station_radius_m);
  read(multiplexer, "StationKeepingExtended -- Minimum Radius", settings.min_extended_station_radius_m);
  read(multiplexer, "ScheduledGoto -- Minimum Speed", settings.scheduled.least_mps);
  read(multiplexer, "ScheduledGoto -- Maximum Speed", settings.scheduled.most_mps);
  read("Maneuver.CompassCalibration", "Number Of Turns", settings.calibration_turns);
  return settings;
}

}  // namespace lutra::kit
