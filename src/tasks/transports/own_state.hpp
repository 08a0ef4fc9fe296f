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
  explicit OwnState(Task* task) : estimate_{task, 3s}, vehicle_{task}, batteries_{task} {}

  /// Empty unless navigation has sent an estimate in the last few seconds. With several batteries it gives the lowest
  /// charge.
  std::optional<link::CompactState> fresh() const {
    using From = imc::VehicleState::OpMode;
    using To = link::CompactState::Mode;
    if (!estimate_) return std::nullopt;
    link::CompactState state{estimate_.header().time_s, imc::position_of(*estimate_), estimate_->psi,
                             std::hypot(estimate_->vx, estimate_->vy)};
    for (const auto& battery : batteries_.fresh())
      state.battery_percent = std::min<double>(battery.body.value, state.battery_percent.value_or(battery.body.value));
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
  LatestEach<imc::FuelLevel> batteries_;
};

}  // namespace lutra
