#include "mission/status_text.hpp"

#include <fmt/format.h>

namespace lutra::mission {

std::string describe_activity(const imc::PlanControlState& plan, const imc::VehicleState& vehicle) {
  using State = imc::PlanControlState::State;
  using Outcome = imc::PlanControlState::LastOutcome;
  if (plan.state == State::blocked) return fmt::format("Not ready: {}.", vehicle.last_error);
  if (plan.state == State::initializing) return fmt::format("Starting {}.", plan.plan_id);
  if (plan.state == State::executing) {
    const std::string progress =
        plan.plan_eta < 0 ? "" : fmt::format(", {:.0f} % done, {} s left", plan.plan_progress, plan.plan_eta);
    return fmt::format("Running {}, step {}{}.", plan.plan_id, plan.man_id, progress);
  }
  if (plan.last_outcome == Outcome::none) return "Ready.";
  return fmt::format("Ready; {} {}.", plan.plan_id,
                     plan.last_outcome == Outcome::success ? "is done" : "did not finish");
}

std::string describe_errors(const imc::VehicleState& vehicle) {
  return vehicle.error_count == 0 ? "No errors."
                                  : fmt::format("In error: {}. {}.", vehicle.error_ents, vehicle.last_error);
}

std::string describe_position(std::optional<Position> position) {
  return position ? fmt::format("{:.6f}, {:.6f}", degrees(position->lat_rad), degrees(position->lon_rad))
                  : "No position.";
}

}  // namespace lutra::mission
