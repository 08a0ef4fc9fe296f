#pragma once

#include "imc/msg/plan_specification.hpp"
#include "shore/json_text.hpp"

/// @file Plans as the API has them: a name and a list of steps, each a maneuver's fields with degrees for `lat`, `lon`.

namespace lutra::shore {

/// Also gives `path`, the places that it passes, and `is_plain`: whether the steps say all that there is to it.
std::string plan_json(const imc::PlanSpecification& plan);

/// From `plan` and `steps`. @throws InputError naming the step.
imc::PlanSpecification read_plan(const Form& form);

}  // namespace lutra::shore
