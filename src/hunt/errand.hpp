#pragma once

#include <functional>

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// What a Hunter does in place of searching for one fish and following it, such as a census. The Hunter still keeps the
/// team, steers, and ends the maneuver.
class Errand {
public:
  /// Has the Hunter close in on a tag and circle it, as in a hunt. It must be called at each update for as long as that
  /// is wanted. It gives nothing if the boat has no detection of the tag, or has lost it.
  using Pursue = std::function<std::optional<SteeringGoal>(const study::Tag&)>;

  virtual ~Errand() = default;

  /// The safe water has changed, so its stops must be chosen anew.
  virtual void replan() {}

  /// @param is_blocked whether the WaypointFollower found no route to the last goal.
  virtual SteeringGoal update(const HuntContext& context, bool is_blocked, const Pursue& pursue) = 0;

  /// Fills in the phase, the tag, the goal and the cover.
  virtual void describe(imc::HuntState& state) const = 0;

  /// The name of the tag that it is busy with; otherwise empty.
  virtual std::string target() const = 0;
};

}  // namespace lutra::hunt
