#pragma once

#include "hunt/joint_move.hpp"
#include "hunt/target_belief.hpp"
#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// How three or more boats close in on a slow tag that has lately been heard. A ping that only one of them hears tells
/// little, so they sprint together and then listen together. They make a new JointMove after each ping, and when a ping
/// is overdue.
///
/// Every boat plans for all. Their clouds differ a little, so each thinks again when the boats of lower id have
/// announced their stops.
class JointApproach {
public:
  /// The belief must have a cloud. @param others the other boats in the pursuit.
  SteeringGoal update(const HuntContext& context, const TargetTag& target, const TargetBelief& belief,
                      const std::vector<Teammate>& others);

  /// Where this boat expects to listen next. Call update() first.
  Point stop() const { return move_.stops.front(); }

private:
  void plan(const HuntContext& context, const TargetTag& target, const PositionCloud& cloud,
            std::vector<Teammate> others);

  JointMove move_;
  Instant planned_for_ping_;
  Instant began_at_;
  bool has_thought_again_ = false;
  Instant listens_from_;
  Instant listens_until_;
};

}  // namespace lutra::hunt
