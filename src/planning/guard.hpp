#pragma once

#include <set>

#include "base/time.hpp"
#include "imc/msg/desired_path.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/sending.hpp"
#include "planning/lookout.hpp"

namespace lutra::planning {

/// Keeps a boat that is under way or adrift off the ground: ends what steers it there, and takes the helm.
class Guard {
public:
  Guard(imc::Outlet outlet, std::shared_ptr<const Pilot> pilot)
      : outlet_{std::move(outlet)}, pilot_{pilot}, lookout_{std::move(pilot)} {}

  Lookout::Settings& settings() { return lookout_.settings; }

  void hear(const imc::EstimatedState& state, Instant now);
  void hear(const imc::VehicleState& state);
  void hear(const imc::HelmState& state);
  void hear(const imc::HelmClaim& claim, imc::EntityId claimant);

  /// Every leg is checked as it is ordered, since a reference or a user's maneuver cannot be reviewed beforehand.
  void hear(const imc::DesiredPath& path);

  /// The plan that is about to start was found safe from where the boat is.
  void accept_present_place() { lookout_.accept_present_place(); }

  /// Call it about once a second. It publishes the clearance, and gives up the helm if the position is lost.
  void tick(Instant now);

  /// Empty unless navigation has just spoken.
  std::optional<Point> position() const { return position_; }

  /// The water that counts for what the boat is doing.
  const Water& water() const { return is_by_hand() ? pilot_->afloat() : pilot_->deep(); }

  /// Why the boat is not guarded, or what it is being held off.
  std::optional<std::string> trouble() const;
  bool is_holding_off() const { return holding_off_.has_value(); }

private:
  bool is_by_hand() const;
  bool is_steered_by_itself() const;
  void end_maneuver(const std::string& why);
  void let_go();

  imc::Outlet outlet_;
  std::shared_ptr<const Pilot> pilot_;
  Lookout lookout_;
  imc::VehicleState vehicle_;
  bool is_armed_ = false;
  std::set<imc::EntityId> overriders_;
  std::optional<Point> position_;
  bool is_covered_ = false;
  Instant heard_at_;
  bool has_helm_ = false;
  bool is_giving_way_ = false;              // Another guard has the helm.
  std::optional<std::string> holding_off_;  // It outlasts the helm a while, so that a lee shore is one piece of news.
  Instant held_off_at_;
};

}  // namespace lutra::planning
