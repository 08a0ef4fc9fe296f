#pragma once

#include "imc/msg/helm_state.hpp"
#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/plan_progress.hpp"
#include "imc/msg/route_reply.hpp"
#include "imc/msg/route_request.hpp"
#include "imc/sending.hpp"
#include "mesh/contact_history.hpp"

namespace lutra::mesh {

/// Moves the boat to mend the mesh, if the cut-off group of nodes elects it. Each move is a plan from the path planner,
/// which the healer starts only once it holds the helm. So a disarmed boat never moves, and any higher claim takes
/// over.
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

  /// What the healer needs to know of its boat.
  struct Boat {
    std::optional<Position> position;
    imc::HelmState helm;
    imc::PlanControlState plan;
    imc::PlanProgress progress;
  };

  /// Its requests to the path planner and to the plan engine.
  struct Services {
    imc::Ask<imc::RouteRequest, imc::RouteReply> route;
    imc::Ask<imc::PlanControl> start;
  };

  /// @param label its own name in HelmState.
  Healer(imc::Outlet outlet, Services services, NodeId own_id, std::string label)
      : outlet_{std::move(outlet)},
        services_{std::move(services)},
        own_id_{own_id},
        label_{std::move(label)},
        election_{own_id} {}

  /// Call it before each of the others.
  void set_boat(Boat boat, Instant now) {
    boat_ = std::move(boat);
    now_ = now;
  }

  void hear(const imc::MeshStatus& status) { contacts_.hear(status, boat_.position, now_); }
  void hear_notice(ByteView notice);

  /// Call it each second.
  void tick();

  imc::MeshHealing state() const;

  /// What it is doing about a lost gateway, or why it does nothing.
  std::optional<std::string> trouble() const;

private:
  enum class Phase { idle, asking_for_helm, routing, starting, sailing, listening };

  // A boat that has moved for its group stays in place for as long as it relays the others' frames.
  struct Relay {
    Position place;
    std::uint32_t frames = 0;
    Instant used_at;
  };

  void check_relay();
  std::optional<std::string> hindrance() const;
  bool is_own_plan_running() const;
  void negotiate();
  void supervise_move();
  void try_next_spot();
  void sail(const std::optional<imc::RouteReply>& route);
  void stand_down(const std::string& why, Duration rest);
  void enter(Phase phase);

  imc::Outlet outlet_;
  Services services_;
  NodeId own_id_;
  std::string label_;
  Instant now_;
  ContactHistory contacts_;
  Election election_;
  Boat boat_;

  Phase phase_ = Phase::idle;
  Instant phase_since_;
  std::optional<Instant> leading_since_;
  Instant rests_until_;
  std::uint16_t merit_ = 0;
  std::vector<ContactHistory::Spot> spots_;
  std::size_t next_spot_ = 0;
  bool has_moved_ = false;
  std::optional<Election::Gap> groups_gap_;
  std::optional<Relay> relay_;
};

}  // namespace lutra::mesh
