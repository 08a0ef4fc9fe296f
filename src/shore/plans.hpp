#pragma once

#include "imc/msg/plan_specification.hpp"
#include "shore/form.hpp"

/// @file Plans as the API has them: a name and a list of steps, each a maneuver's fields with degrees for `lat`, `lon`.

namespace lutra::shore {

/// Adds `path`, the places that the plan passes, and `is_plain`, which is false if the plan has actions, loops or
/// anything else that its list of steps does not show.
Json plan_json(const imc::PlanSpecification& plan);

/// From `plan` and `steps`. @throws InputError naming the step.
imc::PlanSpecification read_plan(const Form& form);

}  // namespace lutra::shore
