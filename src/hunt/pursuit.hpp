#pragma once

#include "hunt/formation.hpp"
#include "hunt/likelihood_grid.hpp"
#include "hunt/target_tag.hpp"
#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// Stays with a tag that is being heard. A lone boat hops round it, and listens at each stop. With others, it takes the
/// slot that spreads the formation most evenly, so no leader is needed, and it moves only between the pings.
class Pursuit {
public:
  SteeringGoal update(const HuntContext& context, const TargetTag& target, const SearchMap& searched, bool is_blocked);

  /// Call it when the tag is lost. The likelihood grid is kept.
  void interrupt() { is_alone_ = false; }

  /// Contact or formation.
  Phase phase() const { return phase_; }
  std::optional<Point> goal() const { return goal_; }
  double bearing_rad() const { return slot_ ? slot_->bearing_rad : 0; }

private:
  SteeringGoal hop(const HuntContext& context, const TargetTag& target, const SearchMap& searched, bool is_blocked);
  void choose_hop(const HuntContext& context, const TargetTag& target);
  void note_stop(const HuntContext& context, const TargetTag& target, const SearchMap& searched);
  void listen(const HuntContext& context, const TargetTag& target);
  SteeringGoal keep_slot(const HuntContext& context, const TargetTag& target, const std::vector<Teammate>& others);
  void choose_among(const HuntContext& context, Point fish, const std::vector<Teammate>& others);

  Phase phase_ = Phase::contact;
  std::optional<FormationSlot> slot_;
  std::optional<Point> goal_;
  bool is_alone_ = false;

  // Used while the boat is alone.
  std::optional<Instant> listens_until_;
  Instant listens_since_;
  int pings_before_ = 0;
  std::optional<LikelihoodGrid> grid_;
  Instant hop_ends_at_;
  int hops_ = 0;
  std::optional<double> own_side_rad_;  // Its bearing from the fish when it was last in formation.

  // Used while other boats are near.
  Instant chosen_at_;
  double revolving_rad_ = 0;
  bool is_moving_ = false;
  bool is_catching_up_ = false;
};

}  // namespace lutra::hunt
