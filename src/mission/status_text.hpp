#pragma once

#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/vehicle_state.hpp"

namespace lutra::mission {

/// What the vessel is doing, in a sentence that fits a text message.
std::string describe_activity(const imc::PlanControlState& plan, const imc::VehicleState& vehicle);

std::string describe_errors(const imc::VehicleState& vehicle);

/// In degrees.
std::string describe_position(std::optional<Position> position);

}  // namespace lutra::mission
