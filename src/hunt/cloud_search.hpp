#pragma once

#include "hunt/target_belief.hpp"
#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// Closes in on a tag whose place is vague, or looks for one that has fallen silent. The boat sprints to a stop,
/// listens until a ping is heard or is overdue, and repeats. The stop is the one with the highest rate
///
///     chance of hearing the tag where it will be by then / (time that the boat is deaf + time to listen)
///
/// For a silent tag, water that another boat is going to listen to counts for little, so the boats fan out. For one
/// that has just been heard it still counts for half, since a fix needs three boats, and they keep apart for a
/// baseline.
class CloudSearch {
public:
  /// The belief must have a cloud.
  SteeringGoal update(const HuntContext& context, const TargetTag& target, const TargetBelief& belief, bool is_blocked);

  std::optional<Point> stop() const { return stop_; }

  /// Whether no stop has a fair chance of hearing the tag.
  bool is_hopeless() const { return is_hopeless_; }

private:
  void choose_stop(const HuntContext& context, const TargetTag& target, const TargetBelief& belief, bool must_move);

  std::optional<Point> stop_;
  std::optional<Point> blocked_stop_;
  std::optional<Instant> listens_since_;
  int pings_before_ = 0;
  Instant chosen_at_;
  Point listened_at_;
  bool must_move_ = false;
  bool is_hopeless_ = false;
};

}  // namespace lutra::hunt
