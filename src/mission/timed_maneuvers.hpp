#pragma once

#include <memory>

#include "imc/msg/follow_trajectory.hpp"
#include "imc/msg/scheduled_goto.hpp"
#include "mission/maneuver.hpp"
#include "mission/maneuver_settings.hpp"

/// @file The maneuvers that choose their own speed, to be somewhere at a given time.

namespace lutra::mission {

/// Starts a ScheduledGoto. From here on it counts monotonic time, so setting the clock does not disturb it.
/// @param utc_s the Unix time now, if that is known. @throws InputError
std::unique_ptr<Maneuver> make_scheduled_goto(const imc::ScheduledGoto& message, const ManeuverSettings& settings,
                                              std::optional<double> utc_s);

/// Starts a FollowTrajectory. @throws InputError, also if a leg needs more than the top speed.
std::unique_ptr<Maneuver> make_trajectory(const imc::FollowTrajectory& message, const ManeuverSettings& settings);

}  // namespace lutra::mission
