#pragma once

#include "imc/msg/desired_path.hpp"
#include "imc/msg/distance.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/sending.hpp"
#include "routing/backtrack.hpp"
#include "routing/clearance_monitor.hpp"
#include "routing/shallow_water_detector.hpp"
#include "routing/sounded_shoals.hpp"

namespace lutra::routing {

/// Keeps a boat from grounding and out of the zones, under way or adrift. It ends the maneuver that steers into danger,
/// and takes the helm to back away. It uses the chart, if it has one, and the echo sounder, and allows for the
/// position's uncertainty.
class GroundingGuard {
public:
  GroundingGuard(imc::Outlet outlet, const RouteRules& rules) : outlet_{std::move(outlet)}, rules_{rules} {}

  /// Call it again when the zones have changed. Null means that there is neither a chart nor a zone.
  void set_chart(std::shared_ptr<const RoutePlanner> planner);
  ClearanceMonitor::Settings& settings() { return monitor_.settings; }

  void hear(const imc::EstimatedState& state, Instant now);
  void hear(const imc::NavigationQuality& quality, Instant now);
  void hear(const imc::Distance& range, Instant now);
  void hear(const imc::VehicleState& state);
  void hear(const imc::HelmState& state);

  /// Restores a shoal that was found before this guard started.
  void hear(const imc::SoundedShoal& shoal);

  /// Every leg is checked as it is ordered, since a reference or a user's maneuver cannot be reviewed beforehand.
  void hear(const imc::DesiredPath& path);

  void set_home(Position home) { home_ = home; }

  /// The boat is about to arm itself after a restart. No operator has placed it, so shallow water here is not accepted.
  void note_rearming() { is_rearming_ = true; }

  /// The plan that is about to start was found safe from where the boat is.
  void accept_present_place() { monitor_.accept_present_place(); }

  /// Call it about once a second. It publishes the clearance, and gives up the helm if the position is lost.
  void tick(Instant now);

  /// Empty unless a recent position is known.
  std::optional<Point> position() const { return motion_ ? std::optional{motion_->position} : std::nullopt; }

  /// The chart's plane, or without a chart one that is centred near the boat.
  const chart::Plane& plane() const { return plane_; }
  const SoundedShoals& shoals() const { return shoals_; }

  /// The safe water for the present mode: by hand, or by plan. Null unless a chart covers the boat.
  const NavigableWater* water() const;

  /// Why the boat is not fully guarded, or what it is being held off.
  std::optional<std::string> trouble() const;
  bool is_holding_off() const { return holding_off_.has_value(); }

private:
  struct Danger {
    Point place;
    double way_out_rad;
    std::string why;
  };

  bool is_by_hand() const;
  bool runs_maneuver() const;
  bool is_under_way() const;
  bool is_left_alone() const;
  bool has_heading() const;
  void set_plane(const chart::Plane& plane);
  void update(Position position, NorthEast velocity_mps, double heading_rad, double turn_rate_radps, Instant now);
  std::optional<Danger> find_danger(ClearanceMonitor::Situation situation, Instant now);
  void hold_off(const Danger& danger, const BoatMotion& motion, Instant now);
  double charted_depth_m(Point place) const;
  void check_leg_against_zones();
  std::string name_of(const ClearanceMonitor::Alarm& alarm) const;
  void mark(const imc::SoundedShoal& shoal);
  void outline_shoals();
  void end_backtrack();
  void end_maneuver(const std::string& why);
  void release_helm();

  imc::Outlet outlet_;
  RouteRules rules_;
  std::shared_ptr<const RoutePlanner> planner_;
  chart::Plane plane_;
  ClearanceMonitor monitor_;
  EscapeSteering steering_;

  imc::VehicleState vehicle_;
  imc::HelmRank helm_ = imc::HelmRank::disarmed;  // Who has the helm, or had it before this guard took it.
  std::optional<imc::NavigationQuality> quality_;
  Instant quality_at_;
  std::optional<BoatMotion> motion_;
  Instant heard_at_;
  bool is_covered_ = false;
  std::optional<Position> home_;
  std::optional<imc::DesiredPath> leg_;
  std::optional<Instant> zones_changed_at_;  // Until the leg has been checked against them.

  ShallowWaterDetector sounder_;
  SoundedShoals shoals_;
  std::optional<chart::Outline> sounded_afloat_;
  std::optional<chart::Outline> sounded_deep_;
  imc::SoundedShoal newest_shoal_;
  Backtrack backtrack_;

  bool has_helm_ = false;
  std::optional<std::string> holding_off_;  // Kept a while, so that repeated escapes are reported once.
  Instant held_off_at_;
  Instant excused_until_;  // The collision guard has had the helm lately.
  bool is_rearming_ = false;
};

}  // namespace lutra::routing
