#include "hunt/roster.hpp"

#include <algorithm>

namespace lutra::hunt {

bool Roster::FleetHunt::has_boats() const {
  return std::ranges::any_of(members, [](const auto& each) { return each.second.takes_part(); });
}

void Roster::hear(imc::SystemId boat, const imc::HuntOrder& order, double time_s) {
  if (members_.size() >= most_boats && !members_.contains(boat))
    members_.erase(std::ranges::min_element(members_, {}, [](const auto& each) { return each.second.heard_s; }));
  members_[boat] = {order, time_s};
}

const Roster::Member* Roster::find(imc::SystemId boat) const {
  const auto found = members_.find(boat);
  return found != members_.end() ? &found->second : nullptr;
}

std::vector<Roster::FleetHunt> Roster::hunts(double time_s) const {
  // Copies with the fleet's terms go first. Otherwise one boat's private terms could be shown as the whole hunt's.
  std::vector<std::pair<imc::SystemId, Member>> members{members_.begin(), members_.end()};
  std::ranges::stable_sort(members, std::greater{}, [](const auto& each) {
    using Flags = imc::HuntOrder::Flags;
    const imc::HuntOrder& order = each.second.order;
    return std::tuple{each.second.takes_part(), has_flag(order, Flags::fleet_end), has_flag(order, Flags::fleet_terms)};
  });
  std::vector<FleetHunt> hunts;
  for (const auto& [boat, member] : members) {
    const imc::HuntOrder& order = member.order;
    auto hunt =
        std::ranges::find_if(hunts, [&](const FleetHunt& each) { return is_same_hunt(each.order, order, time_s); });
    if (hunt == hunts.end()) hunt = hunts.insert(hunt, {order});
    if (auto newer = with_news(hunt->order, order)) hunt->order = *std::move(newer);
    hunt->members.emplace(boat, member);
    hunt->heard_s = std::max(hunt->heard_s, member.heard_s);
  }
  std::ranges::stable_sort(hunts, std::greater{},
                           [](const FleetHunt& hunt) { return std::pair{hunt.has_boats(), hunt.order.began_at}; });
  return hunts;
}

}  // namespace lutra::hunt
