#pragma once

#include "imc/message.hpp"
#include "scenario/scenario.hpp"

namespace lutra::scenario {

/// Reads a step of a [Plan] as parse_placed_message() does, with these short forms as well:
///
/// - `points=` lists NORTH,EAST for each point of a FollowPath, and NORTH,EAST,SECONDS for a FollowTrajectory;
/// - `arrival=` is a ScheduledGoto's time, in seconds from the scenario's start;
/// - `system=`, `sys_a=` and `sys_b=` may name one of the scenario's vessels.
///
/// @throws InputError
imc::Any parse_step(std::string_view text, const Scenario& scenario);

}  // namespace lutra::scenario
