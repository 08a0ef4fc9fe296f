#include "traffic/separation_policy.hpp"

#include <algorithm>

namespace lutra::traffic {
namespace {

using Kind = Contact::Kind;

// The water that a ship will cover in this time is not crossed.
constexpr double bow_zone_s = 40;
constexpr double bow_zone_weight = 0.3;

// Shares of the usual values, for when the other boat or an operator is expected to act first.
constexpr double last_resort_separation = 0.9;
constexpr double last_resort_lookahead = 1.0 / 3;

// A boat that starts within a separation does not evade until it has lost this much of its greatest distance so far.
constexpr double slack_m = 3;

}  // namespace

Threat SeparationPolicy::usual(const Contact& contact) const {
  if (contact.kind == Kind::boat) return {contact, settings.boat_m, settings.boat_lookahead_s};
  if (contact.kind == Kind::lying_ship) return {contact, settings.lying_ship_m, settings.ship_lookahead_s / 2};
  return {contact, settings.ship_m, settings.ship_lookahead_s};
}

double SeparationPolicy::quiet_s(const Contact& contact) const {
  const Threat threat = usual(contact);
  const double speed_mps = std::max(contact.velocity_mps.length(), contact.kind == Kind::boat ? top_speed_mps : 0);
  const double room_m = contact.distance_m() - contact.doubt_m - GiveWay::foresight * threat.separation_m -
                        (contact.kind == Kind::ship ? bow_zone_s * speed_mps : 0);
  return room_m / (speed_mps + top_speed_mps) - GiveWay::foresight * threat.lookahead_s;
}

std::vector<Threat> SeparationPolicy::threats(const std::vector<Contact>& contacts, std::optional<double> course_rad,
                                              bool is_by_hand) {
  decltype(farthest_m_) farthest_m;
  std::vector<Threat> threats;
  for (const Contact& contact : contacts) {
    const auto before = farthest_m_.find(contact.key());
    const double most_m = std::max(contact.distance_m(), before != farthest_m_.end() ? before->second : 0);
    farthest_m[contact.key()] = std::max(most_m, farthest_m[contact.key()]);
    if (quiet_s(contact) > 0) continue;

    Threat threat = usual(contact);
    const bool both_lie_still = !course_rad && !contact.is_under_way;
    if (contact.kind != Kind::ship && (is_by_hand || both_lie_still || stands_on(contact, course_rad))) {
      threat.separation_m *= last_resort_separation;
      threat.lookahead_s *= last_resort_lookahead;
    }
    if (contact.kind == Kind::ship && contact.is_under_way) {
      threats.push_back(threat);
      threat.contact.bow_m = contact.bow_m + contact.velocity_mps * bow_zone_s;
      threat.weight = bow_zone_weight;
    } else if (most_m - slack_m < threat.separation_m) {
      threat.separation_m = most_m - slack_m;
      threat.contact.doubt_m = 0;
    }
    if (threat.separation_m > 1) threats.push_back(threat);
  }
  farthest_m_ = std::move(farthest_m);

  constexpr std::size_t most_threats = 24;
  if (threats.size() > most_threats) {
    std::ranges::stable_sort(threats, {}, [&](const Threat& threat) {
      return quiet_s(threat.contact) + GiveWay::foresight * usual(threat.contact).lookahead_s;
    });
    threats.resize(most_threats);
  }
  return threats;
}

}  // namespace lutra::traffic
