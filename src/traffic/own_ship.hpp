#pragma once

#include <optional>

#include "base/time.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/path_control_state.hpp"
#include "imc/msg/recovery_state.hpp"
#include "traffic/closest_approach.hpp"

namespace lutra::traffic {

/// Follows the boat's own messages, to know how it moves and drifts, and where its maneuver is taking it.
class OwnShip {
public:
  /// False, and nothing changes, if the estimate is of no use.
  /// @param is_driven whether a guard turns the propellers.
  bool hear(const imc::EstimatedState& state, bool is_driven, Instant now);
  void hear(const imc::PathControlState& path, Instant now);
  void hear(const imc::DesiredSpeed& speed);

  /// Returns true if a failsafe has just started or stopped the boat.
  bool hear(const imc::RecoveryState& recovery, Instant now);

  /// The control loops that are on, as a mask.
  void set_loops(std::uint32_t loops, Instant now);
  std::uint32_t loops() const { return loops_; }

  /// The boat has been disarmed until now, so its next velocity is its drift.
  void note_arming() { is_just_armed_ = true; }

  Position position() const { return position_; }
  const OwnMotion& motion() const { return motion_; }
  bool is_by_hand() const;

  /// Whether a maneuver, an operator or the failsafes want thrust.
  bool is_steered() const;

  /// The path that the boat is expected to sail: back to its leg and along it, or round its circle. Empty if it follows
  /// none.
  /// @param is_overruled asks what the path controller would do if a guard now gave the helm back.
  std::optional<Intent> path(double span_s, bool is_overruled, Instant now) const;
  bool is_circling() const { return path_ && path_->lradius > 0; }

private:
  Position position_;
  OwnMotion motion_;
  std::uint32_t loops_ = 0;
  std::optional<imc::PathControlState> path_;
  Instant path_heard_at_;
  double path_speed_mps_ = 0;
  imc::RecoveryState recovery_;
  Instant recovery_heard_at_;
  Instant heard_at_;
  Instant thrust_at_;
  bool is_just_armed_ = true;
};

}  // namespace lutra::traffic
