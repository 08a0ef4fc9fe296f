#pragma once

#include <algorithm>

#include "imc/msg/plan_specification.hpp"
#include "imc/msg/plan_variable.hpp"

/// @file What Lutra notes about the steps of a plan that it has rewritten. A mark is a PlanVariable whose value is the
/// step's id, so it is stored and sent with the plan, and a user may call a step anything.

namespace lutra::mission {

/// One kind of mark.
struct StepMark {
  std::string_view name;

  /// Marks that step.
  void put_on(imc::PlanSpecification& plan, const std::string& step_id) const {
    using Variable = imc::PlanVariable;
    if (!is_on(plan, step_id))
      plan.variables.emplace_back(Variable{std::string{name}, step_id, Variable::Type::text, Variable::Access::local});
  }

  /// Whether that step is marked.
  bool is_on(const imc::PlanSpecification& plan, const std::string& step_id) const {
    return std::ranges::any_of(plan.variables, [&](const imc::Any& item) {
      const auto* variable = item.as<imc::PlanVariable>();
      return variable != nullptr && variable->name == name && variable->value == step_id;
    });
  }
};

/// A review has added the step, to lead round unsafe water.
inline constexpr StepMark detour_mark{"lutra.detour"};

/// The step is what is left of one that was interrupted.
inline constexpr StepMark rest_mark{"lutra.rest"};

}  // namespace lutra::mission
