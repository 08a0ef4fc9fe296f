#pragma once

#include "imc/msg/mesh_healing.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "runtime/latest.hpp"
#include "safety/berth.hpp"
#include "safety/plan_resumer.hpp"

namespace lutra {

/// Asks the plan engine to start what the failsafes want sailed: the rest of the mission, or a row's stored plan. The
/// boat holds until that plan runs, so it is safe even if no answer comes.
class PlanStarter {
public:
  PlanStarter(Task* task, safety::PlanResumer& mission) : task_{*task}, mission_{mission} {}

  /// Call it regularly while nothing is wrong.
  void resume();

  /// Call it regularly while a row wants that plan, and stop_wanting() when none does.
  void sail_stored(const std::string& plan_id, Position boat, safety::Berth berth);
  void stop_wanting();

private:
  void start_stored(const imc::PlanSpecification& plan, Position boat, safety::Berth berth);
  void fall_back(const std::string& why);

  Task& task_;
  safety::PlanResumer& mission_;
  Latest<imc::VehicleState> vehicle_{&task_, 2s};
  Latest<imc::MeshHealing> healing_{&task_, 3s};
  RequestId request_{};
  std::optional<Instant> next_try_;
  int refusals_ = 0;
  bool has_started_ = false;
};

}  // namespace lutra
