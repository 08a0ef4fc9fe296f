#include "safety/operator_text.hpp"

#include <fmt/format.h>

namespace lutra::safety {

std::string reason_for(const Decision& decision, const std::string& standby_reason) {
  if (decision.rank == imc::HelmRank::standby || decision.worst == nullptr) return standby_reason;
  return fmt::format("{}: {}", decision.worst->name, decision.worst->reason);
}

std::string doing(Response response, const Recovery& recovery, imc::HelmRank holder) {
  using Activity = imc::RecoveryState::Activity;
  if (response == Response::none) return {};
  if (response == Response::stop || holder >= imc::HelmRank::failsafe_stop) return "the thrust is stopped";
  if (response == Response::leave_to_operator) return "the operator steers";
  if (recovery.is_leaving_zone()) return "leaving the zone";
  const std::string where = recovery.is_home() ? " at home" : "";
  switch (recovery.state().activity) {
    case Activity::drifting: return "drifting" + where;
    case Activity::trying_drive: return "trying the drive";
    case Activity::holding:
      return recovery.waits_its_turn() ? "waiting its turn to go home" : "keeping station" + where;
    case Activity::returning: return "returning home";
    default: return {};
  }
}

}  // namespace lutra::safety
