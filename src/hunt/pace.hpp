#pragma once

#include "hunt/target_tag.hpp"
#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// Where a boat in formation should be, for Pace.
struct Station {
  Point place;               ///< At the next ping.
  Point waypoint;            ///< What to steer for on the way there.
  Point fish;                ///< Where the fish is now.
  Instant due_at;            ///< When the next ping is expected.
  double radius_m = 0;       ///< Of the formation.
  double doubt_m = 0;        ///< Of where the fish is.
  double range_m = 0;        ///< The hearing range to count on.
  bool needs_creep = false;  ///< Whether sprints between pings cannot keep up with it.
};

/// Trades listening against keeping up. A boat has three paces:
///
/// - It **sprints**, deaf, while the tag is sure to be silent. For a 30 to 90 s tag that gives about 0.8 m/s.
/// - It **creeps** with little noise while a ping may come, if it is still behind and near enough to hear. That adds
///   about 0.4 m/s. It lays a leg only while the tag is silent, since turning is loud.
/// - Otherwise it **drifts**.
///
/// If that is not enough, the boat that is farthest behind takes its turn to sprint on while the others listen. Each
/// boat works out whose turn it is from the others' HuntStates.
class Pace {
public:
  /// @param others the other boats in the formation.
  SteeringGoal update(const HuntContext& context, const TargetTag& target, const Station& station,
                      const std::vector<Teammate>& others);

  /// The station, moved upstream by as much as the boat will drift before the ping.
  Point goal() const { return goal_; }

  /// Call it when the boat has been doing something else.
  void interrupt();

private:
  struct Creep {
    Point start;
    Point end;
    double rpm = 0;
    Point checked_in;
    Instant checked_at;
  };

  void note_ping(const HuntContext& context, const TargetTag& target);
  bool may_be_deaf(const HuntContext& context, const TargetTag& target, const Station& station,
                   const std::vector<Teammate>& others, double behind_m) const;
  bool has_next_turn(const HuntContext& context, const TargetTag& target, const Station& station,
                     const std::vector<Teammate>& others, double behind_m) const;
  std::optional<Creep> lay_creep(const HuntContext& context, const TargetTag& target, const Station& station) const;
  bool creeps_well(const HuntContext& context);

  Point goal_;
  Instant last_ping_;
  Instant silent_until_;
  bool is_moving_ = false;
  bool has_turn_ = false;
  std::optional<Instant> turn_ended_at_;  // Since the last ping.
  bool has_tried_creep_ = false;          // Since the last ping.
  std::optional<Creep> creep_;
  std::optional<Instant> crept_through_;  // A ping that came while it crept, and is yet to be counted.
  double heard_creeping_ = 1;             // The share of such pings that it has lately heard.
};

}  // namespace lutra::hunt
