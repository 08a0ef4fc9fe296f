#pragma once

#include "imc/msg/estimated_state.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/positions.hpp"
#include "link/state_report.hpp"
#include "runtime/task.hpp"

namespace lutra::kit {

/// Gathers what a compact state report tells. It does not wake the task.
class OwnState {
public:
  explicit OwnState(Task* task) : task_{*task} {
    task->subscribe<imc::EstimatedState>(
        [this](const imc::EstimatedState& state, const imc::Message& message) {
          estimate_ = state;
          time_s_ = message.header.time_s;
          heard_at_ = task_.now();
        },
        {.unhurried = true});
    task->subscribe<imc::FuelLevel>(
        [this](const auto& fuel, const imc::Message& message) {
          fuel_percent_[message.header.source_entity] = fuel.value;
        },
        {.unhurried = true});
    task->subscribe<imc::VehicleState>([this](const auto& state) { mode_ = state.op_mode; }, {.unhurried = true});
  }

  /// Empty unless navigation has spoken in the last few seconds. Of several batteries it gives the lowest.
  std::optional<link::CompactState> fresh() const {
    using From = imc::VehicleState::OpMode;
    using To = link::CompactState::Mode;
    if (!estimate_ || task_.now() - heard_at_ > 3s) return std::nullopt;
    link::CompactState state{time_s_, imc::position_of(*estimate_), estimate_->psi,
                             std::hypot(estimate_->vx, estimate_->vy)};
    for (const auto& [entity, percent] : fuel_percent_)
      state.battery_percent = std::min(percent, state.battery_percent.value_or(percent));
    const std::map<From, To> modes{{From::service, To::service},
                                   {From::calibration, To::calibration},
                                   {From::error, To::error},
                                   {From::maneuver, To::maneuver},
                                   {From::external, To::external}};
    if (modes.contains(mode_)) state.mode = modes.at(mode_);
    return state;
  }

private:
  Task& task_;
  std::optional<imc::EstimatedState> estimate_;
  double time_s_ = 0;
  Instant heard_at_;
  std::map<imc::EntityId, double> fuel_percent_;
  imc::VehicleState::OpMode mode_ = imc::VehicleState::OpMode::boot;
};

}  // namespace lutra::kit
