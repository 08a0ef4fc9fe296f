#pragma once

#include "imc/msg/estimated_state.hpp"
#include "imc/msg/fuel_level.hpp"
#include "imc/msg/vehicle_state.hpp"
#include "imc/positions.hpp"
#include "link/state_report.hpp"
#include "runtime/latest.hpp"

namespace lutra {

/// Gathers what a compact state report tells. It does not wake the task.
class OwnState {
public:
  explicit OwnState(Task* task) : estimate_{task, 3s}, vehicle_{task} {
    task->subscribe<imc::FuelLevel>(
        [this](const auto& fuel, const imc::Message& message) {
          fuel_percent_[message.header.source_entity] = fuel.value;
        },
        {.unhurried = true});
  }

  /// Empty unless navigation has spoken in the last few seconds. Of several batteries it gives the lowest.
  std::optional<link::CompactState> fresh() const {
    using From = imc::VehicleState::OpMode;
    using To = link::CompactState::Mode;
    if (!estimate_) return std::nullopt;
    link::CompactState state{estimate_.header().time_s, imc::position_of(*estimate_), estimate_->psi,
                             std::hypot(estimate_->vx, estimate_->vy)};
    for (const auto& [entity, percent] : fuel_percent_)
      state.battery_percent = std::min(percent, state.battery_percent.value_or(percent));
    const std::map<From, To> modes{{From::service, To::service},
                                   {From::calibration, To::calibration},
                                   {From::error, To::error},
                                   {From::maneuver, To::maneuver},
                                   {From::external, To::external}};
    if (vehicle_ && modes.contains(vehicle_->op_mode)) state.mode = modes.at(vehicle_->op_mode);
    return state;
  }

private:
  Latest<imc::EstimatedState> estimate_;
  Latest<imc::VehicleState> vehicle_;
  std::map<imc::EntityId, double> fuel_percent_;
};

}  // namespace lutra
