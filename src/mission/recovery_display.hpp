#pragma once

#include <optional>
#include <string_view>

#include "imc/msg/goto.hpp"
#include "imc/msg/recovery_state.hpp"
#include "imc/msg/station_keeping.hpp"

namespace lutra::mission {

/// Consoles know only plans and maneuvers, so the failsafes' own steering is shown to them as one.
struct RecoveryDisplay {
  std::string_view plan_id;
  std::uint16_t maneuver_type;
};

/// Empty unless the failsafes keep station or return.
inline std::optional<RecoveryDisplay> display_of(imc::RecoveryState::Activity activity) {
  using Activity = imc::RecoveryState::Activity;
  if (activity == Activity::holding) return RecoveryDisplay{"failsafe_hold", imc::StationKeeping::message_id};
  if (activity == Activity::returning) return RecoveryDisplay{"failsafe_return", imc::Goto::message_id};
  return std::nullopt;
}

}  // namespace lutra::mission
