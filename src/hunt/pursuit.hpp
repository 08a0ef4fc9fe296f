#pragma once

#include "hunt/cloud_search.hpp"
#include "hunt/formation.hpp"
#include "hunt/joint_approach.hpp"
#include "hunt/pace.hpp"
#include "hunt/search_map.hpp"

namespace lutra::hunt {

/// One boat's pursuit of one tag, from the first ping until it is given up.
///
/// While the tag's place is vague, or it has fallen silent, JointApproach or CloudSearch chooses where to listen.
/// Otherwise the boat takes the slot that spreads the formation most evenly round where the fish will be at its next
/// ping, so no leader is needed, and Pace gets it there. Fewer than three boats circle the fish.
class Pursuit {
public:
  /// @param companions other wanted tags. The formation also takes in those that are near enough.
  SteeringGoal update(const HuntContext& context, const TargetTag& target, const SearchMap& searched, bool is_blocked,
                      const std::vector<const TargetTag*>& companions = {});

  /// Call it when the boat has been doing something else. What is known of the tag is kept.
  void interrupt() { mode_ = Mode::none; }

  /// Contact, formation or lost.
  Phase phase() const { return phase_; }
  std::optional<Point> goal() const { return goal_; }
  double bearing_rad() const { return slot_ ? slot_->bearing_rad : 0; }

  /// Whether the boat has been in formation, so that it has a side of the fish to keep to if the links fail.
  bool has_own_side() const { return own_side_rad_.has_value(); }

  /// Whether looking for the tag is no longer worth the time, or its one detection was probably noise.
  bool has_given_up() const { return has_given_up_; }

private:
  enum class Mode { none, searching, approaching, hopping, in_slot };

  /// The circle that holds the fish that the formation is for.
  struct Group {
    Point middle;
    double radius_m = 0;
  };

  SteeringGoal steer(const HuntContext& context, const TargetTag& target, bool is_blocked,
                     const std::vector<const TargetTag*>& companions);
  bool calls_for_approach(const HuntContext& context, const TargetTag& target, bool was_near) const;
  void judge_silence(const HuntContext& context, const TargetTag& target);
  void enter(Mode mode, const HuntContext& context, const TargetTag& target);
  SteeringGoal hop(const HuntContext& context, const TargetTag& target, bool is_blocked);
  void choose_hop(const HuntContext& context, const TargetTag& target);
  void listen(const HuntContext& context, const TargetTag& target);
  Group gather(const HuntContext& context, Point fish, Instant when, const std::vector<const TargetTag*>& companions);
  SteeringGoal keep_slot(const HuntContext& context, const TargetTag& target, const std::vector<Teammate>& others,
                         const std::vector<const TargetTag*>& companions);
  void choose_among(const HuntContext& context, Point middle, double radius_m, double circling_mps,
                    const std::vector<Teammate>& others);

  TargetBelief belief_;
  CloudSearch search_;
  JointApproach approach_;
  Pace pace_;
  Mode mode_ = Mode::none;
  Phase phase_ = Phase::contact;
  bool has_given_up_ = false;
  std::optional<FormationSlot> slot_;
  std::optional<Point> goal_;
  double rpm_ = 0;  // The most that it has asked for since `rpm_since_`.
  Instant rpm_since_;

  // Used while the boat hops.
  std::optional<Instant> listens_until_;
  int pings_before_ = 0;
  Instant hop_ends_at_;
  int hops_ = 0;
  std::optional<double> own_side_rad_;  // Its bearing from the fish when it was last in formation.

  // Used while it keeps a slot.
  Instant chosen_at_;
  double revolving_rad_ = 0;
  double circling_sense_ = 1;  // Clockwise is positive.
  std::vector<study::Tag> group_;
};

}  // namespace lutra::hunt
