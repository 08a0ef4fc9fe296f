#pragma once

#include <optional>

#include "base/geodesy.hpp"
#include "imc/msg/plan_progress.hpp"
#include "imc/msg/plan_specification.hpp"

namespace lutra::mission {

/// What is left of a plan, under the same name. The step that was running keeps only its remaining waypoints or time,
/// and the parameters and power channels that earlier steps have set are set again at the start.
/// @param step_began_at where the boat was when that step began, since a hunt may end there.
/// @throws InputError if the plan is not sound, or has no such step.
imc::PlanSpecification rest_of(const imc::PlanSpecification& plan, const imc::PlanProgress& progress,
                               std::optional<Position> step_began_at);

/// Whether rest_of() has made the plan from one that was hunting. The hunt may have changed since the plan was given,
/// so its task must tell this from a new start.
bool resumes_hunt(const imc::PlanSpecification& plan);

}  // namespace lutra::mission
