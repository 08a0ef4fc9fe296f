#pragma once

#include "imc/msg/helm_state.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/plan_progress.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/sending.hpp"
#include "mesh/contact_history.hpp"

namespace lutra::mesh {

/// Moves the boat to mend the mesh, if the group chooses it. Each move is a plan from the path planner, started with
/// the helm in hand, so a disarmed boat never goes and any higher claim takes over.
class Healer {
public:
  static constexpr std::string_view plan_id = "mesh_healer";

  struct Settings {
    bool is_allowed = false;
    double timeout_s = 30;
    bool prefers_farthest = true;
    bool interrupts_plans = true;
    double speed_mps = 1.5;
    double step_m = 100;
  };
  Settings settings;
  std::optional<Position> position;

  /// @param label its own name in HelmState.
  Healer(imc::Outlet outlet, NodeId own_id, std::string label)
      : outlet_{std::move(outlet)}, own_id_{own_id}, label_{std::move(label)}, election_{own_id} {}

  /// Call it before each of the others.
  void set_time(Instant now) { now_ = now; }

  void hear(const imc::MeshStatus& status) { bearings_.hear(status, position, now_); }
  void hear_notice(ByteView notice);
  void hear(const imc::HelmState& state) { helm_ = state; }
  void hear(const imc::PlanProgress& progress);
  void hear(const imc::PlanControlState& state) { plan_ = state; }
  void hear(const imc::RouteReply& route);
  void hear(const imc::PlanControl& reply);

  /// Call it each second.
  void tick();

  imc::MeshHealing state() const;

  /// What it is doing about a lost gateway, or why it does nothing.
  std::optional<std::string> trouble() const;

private:
  enum class Phase { watching, asking_for_helm, routing, starting, sailing, listening };

  // A group's mover is not done while the others' contact goes through it.
  struct Relay {
    Position place;
    std::uint32_t frames = 0;
    Instant used_at;
  };

  void watch_relay();
  std::optional<std::string> hindrance() const;
  bool is_own_plan_running() const;
  void negotiate();
  void watch_move();
  void try_next_spot();
  void stand_down(const std::string& why, Duration rest);
  void enter(Phase phase);

  imc::Outlet outlet_;
  NodeId own_id_;
  std::string label_;
  Instant now_;
  ContactHistory bearings_;
  Election election_;
  imc::HelmState helm_{.rank = imc::HelmRank::disarmed};
  imc::PlanControlState plan_;
  bool has_arrived_ = false;

  Phase phase_ = Phase::watching;
  Instant phase_since_;
  std::optional<Instant> leading_since_;
  Instant rests_until_;
  std::uint16_t merit_ = 0;
  std::vector<ContactHistory::Spot> spots_;
  std::size_t next_spot_ = 0;
  std::uint16_t request_id_ = 0;
  bool has_moved_ = false;
  std::optional<Election::Gap> groups_gap_;
  std::optional<Relay> relay_;
};

}  // namespace lutra::mesh
