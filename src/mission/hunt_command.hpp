#pragma once

#include <optional>

#include "imc/msg/hunt_control.hpp"
#include "mission/plan_templates.hpp"

namespace lutra::mission {

/// The request in the arguments "join", or "change;…" with those of the template. Empty for any others.
/// @param command "hunt" or "census".
/// @throws InputError
std::optional<imc::HuntControl> hunt_control_of(const std::string& command, std::string_view arguments,
                                                const TemplateDefaults& defaults);

}  // namespace lutra::mission
