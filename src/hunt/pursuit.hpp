#pragma once

#include "hunt/formation.hpp"
#include "hunt/likelihood_grid.hpp"
#include "hunt/target_tag.hpp"
#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

/// Stays with a tag that is heard. Alone, the boat hops round it and listens at each stop. With others it takes the
/// station that best completes theirs, so the formation needs no leader, and moves between the pings.
class Pursuit {
public:
  SteeringGoal update(const HuntContext& scene, const TargetTag& quarry, const SearchMap& searched, bool is_blocked);

  /// For when the tag is lost. It keeps only what the silences have shown.
  void interrupt() { is_alone_ = false; }

  /// Contact or formation.
  Phase phase() const { return phase_; }
  std::optional<Point> goal() const { return goal_; }
  double bearing_rad() const { return station_ ? station_->bearing_rad : 0; }

private:
  SteeringGoal hop(const HuntContext& scene, const TargetTag& quarry, const SearchMap& searched, bool is_blocked);
  void choose_hop(const HuntContext& scene, const TargetTag& quarry);
  void note_stop(const HuntContext& scene, const TargetTag& quarry, const SearchMap& searched);
  void listen(const HuntContext& scene, const TargetTag& quarry);
  SteeringGoal keep_station(const HuntContext& scene, const TargetTag& quarry, const std::vector<Teammate>& company);
  void choose_among(const HuntContext& scene, Point fish, const std::vector<Teammate>& company);

  Phase phase_ = Phase::contact;
  std::optional<FormationSlot> station_;
  std::optional<Point> goal_;
  bool is_alone_ = false;

  // Alone.
  std::optional<Instant> listens_until_;
  Instant listens_since_;
  int pings_before_ = 0;
  std::optional<LikelihoodGrid> scent_;
  Instant hop_ends_at_;
  int hops_ = 0;
  std::optional<double> own_side_rad_;  // Its bearing when it last had company.

  // With others.
  Instant chosen_at_;
  double revolving_rad_ = 0;
  bool is_moving_ = false;
  bool is_catching_up_ = false;
};

}  // namespace lutra::hunt
