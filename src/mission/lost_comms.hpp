#pragma once

#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/sending.hpp"

namespace lutra::mission {

/// Starts a stored plan when no console has been heard for a time. It asks for the helm first, so it never acts on a
/// disarmed boat, and it stays on watch after a plan has ended.
class LostComms {
public:
  struct Settings {
    std::string plan_id;
    double timeout_s = 300;
    bool requires_idle = true;
    bool requires_bad_outcome = false;
    double hold_speed_mps = 0;  ///< Above zero, the boat keeps station where it is if the plan is refused.
    double healer_time_s = 0;   ///< It waits so much longer while the mesh is being healed.
  };
  Settings settings;
  std::optional<Position> position;
  bool is_mesh_healing = false;

  /// @param label its own name in HelmState.
  LostComms(imc::Outlet outlet, std::string label, Instant now)
      : outlet_{std::move(outlet)}, label_{std::move(label)}, heard_at_{now} {}

  void hear_console(Instant now);
  void hear(const imc::PlanControlState& state);
  void hear(const imc::HelmState& state) { helm_ = state; }
  void hear(const imc::PlanControl& reply, Instant now);
  void tick(Instant now);

  /// What it is doing about a lost link, if anything.
  std::optional<std::string> trouble() const;

private:
  enum class Phase { watching, asking_for_helm, starting, running, refused, done };

  bool is_plan_running() const;
  bool should_act() const;
  void start_plan(imc::Any maneuver);
  void enter(Phase phase);

  imc::Outlet outlet_;
  std::string label_;
  Instant heard_at_;
  Instant retry_at_;
  Phase phase_ = Phase::watching;
  imc::PlanControlState plan_;
  imc::HelmState helm_{.rank = imc::HelmRank::disarmed};
  std::string refusal_;
  bool is_holding_ = false;
};

}  // namespace lutra::mission
