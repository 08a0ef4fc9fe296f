#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "imc/msg/plan_specification.hpp"

namespace lutra::mission {

/// What a template takes where its arguments are silent.
struct TemplateDefaults {
  double speed_rpm = 1000;
  double radius_m = 10;
  std::optional<Position> own_position;
  std::map<std::string, Position> systems;  ///< For `loc=NAME`.
};

/// Whether orders such as Hold and Go make their plans under that name.
bool is_template(const std::string& name);

/// False if the arguments say `arm=false`: the plan is then only for a boat that is armed already. @throws InputError
bool may_arm(std::string_view arguments);

/// Makes the plan of that name, such as `go` or `rows`, from arguments like "lat=63.44;lon=10.36;speed=1.5".
/// @throws InputError
imc::PlanSpecification generate_plan(const std::string& name, std::string_view arguments,
                                     const TemplateDefaults& defaults);

}  // namespace lutra::mission
