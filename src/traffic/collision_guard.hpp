#pragma once

#include <functional>
#include <memory>

#include "control/course_keeper.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/sending.hpp"
#include "traffic/own_ship.hpp"
#include "traffic/separation_policy.hpp"
#include "traffic/track_beacon.hpp"

namespace lutra::traffic {

/// Keeps an armed boat clear of ships and of the fleet's other boats. It takes the helm, and gives it back when the
/// maneuver can go on. It yields the helm to any higher rank. give_way.hpp explains how it decides.
class CollisionGuard {
public:
  /// @param name_of gives a boat's name for its id.
  CollisionGuard(imc::Outlet outlet, imc::SystemId own_id, std::function<std::string(imc::SystemId)> name_of)
      : outlet_{std::move(outlet)}, own_id_{own_id}, name_of_{std::move(name_of)} {}

  ContactList traffic;
  SeparationPolicy separation;
  OwnShip own;
  control::Braking braking;
  double escape_speed_mps = 2;

  /// From now on it steers only in this chart's safe water. With null, for a chart that cannot be read, it only stops.
  void set_planner(std::shared_ptr<const routing::RoutePlanner> planner) { planner_ = std::move(planner); }

  /// The boat has no chart, and no zones any more.
  void forget_planner() { planner_.reset(); }

  void set_armed(bool is_armed, Instant now);

  /// Who has the helm.
  void hear(imc::HelmRank holder);

  void hear(const imc::EstimatedState& state, Instant now);

  /// Call it when the position is no longer known.
  void lose_position() { release_helm(); }

  /// After an estimate: for how long it needs no other, unless a vessel reports. Empty means for ever.
  std::optional<Duration> rest(Instant now) const;

  /// What it is doing, while it has the helm.
  std::optional<std::string> doing() const { return evasion_ ? std::optional{evasion_->reason} : std::nullopt; }

  /// What an operator should look into.
  std::optional<std::string> trouble(Instant now) const;

private:
  struct Evasion {
    Instant began_at;
    std::string reason;
    Contact cause;
    NorthEast first_velocity_mps;
    std::vector<Position> trail;
    std::optional<NorthEast> velocity_mps;  // Without one the thrusters are off.
    bool has_chosen = false;
    Instant moved_at;
    std::optional<Instant> waits_since;
    std::optional<std::pair<Position, Instant>> making_room;  // Where to, and until when.
    control::CourseKeeper keeper;
  };

  void decide(Instant now);
  Intent intent(Instant now) const;
  void take_helm(const Contact& cause, Instant now);
  void evade(const GiveWay& give_way, const Intent& intent, const std::vector<Contact>& contacts, Instant now);
  std::optional<Contact> boat_not_yet_past(const std::vector<Contact>& contacts, NorthEast goal_m) const;
  std::optional<NorthEast> goal_of(const Intent& intent, const GiveWay& give_way) const;
  std::optional<NorthEast> way_back(const Intent& intent, const SeaRoom& room) const;
  void break_deadlock(Instant now);
  void lay_trail();
  void tell_track(const Intent& intent, const std::vector<Contact>& contacts, Instant now);
  void release_helm();
  SeaRoom sea_room() const;
  std::string name_of(const Contact& contact) const;

  imc::Outlet outlet_;
  imc::SystemId own_id_;
  std::function<std::string(imc::SystemId)> name_of_;
  std::optional<std::shared_ptr<const routing::RoutePlanner>> planner_;
  bool is_armed_ = false;
  imc::HelmRank above_ = imc::HelmRank::nobody;  // The helm's holder, if it outranks this guard.
  TrackBeacon beacon_;
  std::optional<Evasion> evasion_;
  std::optional<Instant> decided_at_;
  std::optional<Instant> quiet_until_;
};

}  // namespace lutra::traffic
