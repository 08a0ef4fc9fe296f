#pragma once

#include "hunt/quarry.hpp"
#include "hunt/sailor.hpp"
#include "hunt/scent.hpp"
#include "hunt/station.hpp"

namespace lutra::hunt {

/// Stays with a tag that is heard. Alone, the boat hops round it and listens at each stop. With others it takes the
/// station that best completes theirs, so the formation needs no leader, and moves between the pings.
class Chase {
public:
  Wish update(const Scene& scene, const Quarry& quarry, const SearchMap& searched, bool is_blocked);

  /// For when the tag is lost. It keeps only what the silences have shown.
  void interrupt() { is_alone_ = false; }

  /// Contact or formation.
  Phase phase() const { return phase_; }
  std::optional<Point> goal() const { return goal_; }
  double bearing_rad() const { return station_ ? station_->bearing_rad : 0; }

private:
  Wish hop(const Scene& scene, const Quarry& quarry, const SearchMap& searched, bool is_blocked);
  void choose_hop(const Scene& scene, const Quarry& quarry);
  void note_stop(const Scene& scene, const Quarry& quarry, const SearchMap& searched);
  void listen(const Scene& scene, const Quarry& quarry);
  Wish keep_station(const Scene& scene, const Quarry& quarry, const std::vector<Mate>& company);
  void choose_among(const Scene& scene, Point fish, const std::vector<Mate>& company);

  Phase phase_ = Phase::contact;
  std::optional<Station> station_;
  std::optional<Point> goal_;
  bool is_alone_ = false;

  // Alone.
  std::optional<Instant> listens_until_;
  Instant listens_since_;
  int pings_before_ = 0;
  std::optional<Scent> scent_;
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
