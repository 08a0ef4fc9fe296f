#pragma once

#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "health/failsafe_table.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/route_reply.hpp"

namespace lutra::health {

/// Carries out a failsafe's action. It asks for the helm first, so it never moves a disarmed boat or fights a guard
/// or an operator's hand. When the order ends, the plan that it has started goes on as an ordinary one.
class FailsafePilot {
public:
  static constexpr std::string_view return_plan = "failsafe_return";
  static constexpr std::string_view hold_plan = "failsafe_hold";
  static constexpr float hold_radius_m = 10;

  struct Order {
    Action action = Action::warn;
    std::string reason;
    std::string plan_id;                 ///< For Action::plan.
    double hold_speed_mps = 0;           ///< Zero drifts.
    std::optional<Position> hold_place;  ///< By default where the boat is.
    bool must_drift = false;
    bool ends_teleoperation = false;  ///< Nobody is at the gamepad any more.
  };

  std::optional<Position> position;
  std::optional<Position> home;
  double return_rpm = 0;
  bool has_planner = false;  ///< Without one, the way home is a straight line.

  /// @param label its own name in HelmState.
  FailsafePilot(imc::Outlet outlet, std::string label) : outlet_{std::move(outlet)}, label_{std::move(label)} {}

  void hear(const imc::HelmState& state) { helm_ = state; }
  void hear(const imc::PlanControlState& state, Instant now);
  void hear(const imc::PlanControl& reply, Instant now);
  void hear(const imc::RouteReply& route, Instant now);

  /// Call it regularly, and when the order changes.
  void steer(const Order& order, Instant now);

  bool is_armed() const { return helm_.rank != imc::HelmRank::disarmed; }
  const imc::HelmState& helm() const { return helm_; }
  const imc::PlanControlState& plan() const { return plan_; }
  bool is_plan_running() const;
  bool is_by_hand() const;

  /// In a few words; empty while it does nothing.
  std::string doing() const;

private:
  enum class Phase { idle, waiting, routing, starting, running, done };
  enum class Leg { stored_plan, way_home, station };

  bool has_helm() const;
  void claim(imc::HelmRank rank);
  void begin(Instant now);
  void start(Leg leg, imc::Any plan, Instant now);
  void keep_station(Instant now);
  void fall_back(const std::string& why, Instant now);
  void wait(Instant until);
  void end_plan();

  imc::Outlet outlet_;
  std::string label_;
  imc::HelmState helm_{.rank = imc::HelmRank::disarmed};
  imc::PlanControlState plan_;
  imc::HelmClaim claim_;
  Order order_;
  Phase phase_ = Phase::idle;
  Leg leg_ = Leg::station;
  std::string plan_id_;
  bool is_home_ = false;
  Instant next_try_;
  std::uint16_t request_id_ = 0;
};

}  // namespace lutra::health
