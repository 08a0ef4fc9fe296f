#include "zones/zone_courier.hpp"

#include <algorithm>

namespace lutra::zones {

void ZoneCourier::hear(imc::SystemId boat, const imc::ZonesState& state, Instant now) {
  Boat& known = boats_[boat];
  known.state = state;
  known.heard_at = now;
}

std::vector<imc::SystemId> ZoneCourier::take_due(std::uint32_t sent_at_s, Instant now) {
  constexpr Duration in_reach = 45s;
  std::vector<imc::SystemId> due;
  for (auto& [id, boat] : boats_) {
    if (boat.state.sent_at >= sent_at_s || now - boat.heard_at > in_reach) continue;
    // A boat that has refused may accept once it has moved, or has another home.
    const Duration pause = boat.state.refused_at == sent_at_s ? 120s : 15s;
    if (boat.offered_s == sent_at_s && boat.heard_at - boat.offered_at < pause) continue;
    boat.offered_s = sent_at_s;
    boat.offered_at = now;
    due.push_back(id);
  }
  return due;
}

std::uint32_t ZoneCourier::latest_s() const {
  std::uint32_t latest_s = 0;
  for (const auto& [id, boat] : boats_) latest_s = std::max(latest_s, boat.state.sent_at);
  return latest_s;
}

}  // namespace lutra::zones
