#pragma once

#include "hunt/position_cloud.hpp"

namespace lutra::hunt {

/// One step of a JointApproach. Every boat sprints towards its corner for the same time, and then listens. Both lists
/// have this boat first, and then the others in the order in which they were given.
struct JointMove {
  chart::Points corners;
  chart::Points stops;  ///< Where the boats are expected to listen.
  double sprint_s = 0;
  double cost_s = 0;
  double own_chance = 0;  ///< That this boat hears a ping at its stop.
};

/// The move with the least expected time until the fish is surrounded:
///
///     time of the move + time to catch up from there + time to clear up the doubt that the next ping will leave
///
/// The expectation is over the cloud's particles, and over who hears the ping. One boat that hears it learns only a
/// ring, two learn two bearings, and three learn the place.
/// @param others the other boats. The move leans towards the `goal` of each that has one.
/// @return a move that stays put, if there is no safe way to any corner.
JointMove best_joint_move(const HuntContext& context, const TargetTag& target, const PositionCloud& cloud,
                          const std::vector<Teammate>& others);

}  // namespace lutra::hunt
