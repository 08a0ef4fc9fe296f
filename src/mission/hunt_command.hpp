#pragma once

#include <optional>

#include "imc/msg/hunt_control.hpp"
#include "mission/plan_templates.hpp"

namespace lutra::mission {

/// The request in the arguments "join", or "change;…" with those of the template `hunt`. Empty for any others.
/// @throws InputError
std::optional<imc::HuntControl> hunt_control_of(std::string_view arguments, const TemplateDefaults& defaults);

}  // namespace lutra::mission
