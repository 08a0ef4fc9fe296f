#pragma once

#include "console/json_text.hpp"
#include "imc/msg/plan_specification.hpp"

/// @file Plans as the API has them: a name and a list of steps, each a maneuver's fields with degrees for `lat`, `lon`.

namespace lutra::console {

/// Also gives `path`, the places that it passes, and `is_plain`: whether the steps say all that there is to it.
std::string plan_json(const imc::PlanSpecification& plan);

/// From `plan` and `steps`. @throws InputError naming the step.
imc::PlanSpecification read_plan(const Form& form);

}  // namespace lutra::console
