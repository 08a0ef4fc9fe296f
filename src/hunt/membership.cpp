#include "hunt/membership.hpp"

#include "base/error.hpp"
#include "hunt/hunt_terms.hpp"

namespace lutra::hunt {

Participation Membership::part_for(const imc::Any& maneuver, const std::optional<imc::HuntOrder>& ordered,
                                   bool is_resumed, Position boat, double time_s) const {
  const std::uint16_t checksum = checksum_of(maneuver);
  Participation next{own_order(maneuver, time_s), maneuver};
  if (is_resumed && part && checksum_of(part->begun_as) == checksum) {
    next.order = part->order;
  } else if (!is_resumed && ordered && checksum_of(ordered->hunt) == checksum) {
    next.order = *ordered;
  }
  const bool comes_back = part && part->order.began_at == next.order.began_at;
  const Position start = comes_back ? part->start() : boat;
  next.begun_as = edited(maneuver, [&](auto& begun_as) {
    begun_as.lat = start.lat_rad;
    begun_as.lon = start.lon_rad;
  });
  next.order.flags |= imc::HuntOrder::Flags::takes_part;
  return next;
}

bool Membership::is_of(const imc::HuntOrder& order, double time_s) const {
  return part && is_same_hunt(part->order, order, time_s);
}

std::optional<imc::HuntOrder> Membership::learn(const imc::HuntOrder& heard, double time_s) const {
  return takes_part() && is_of(heard, time_s) ? with_news(part->order, heard) : std::nullopt;
}

bool Membership::is_teammate(imc::SystemId boat, double time_s) const {
  const Roster::Member* member = roster_.find(boat);
  return member != nullptr && member->takes_part() && is_of(member->order, time_s);
}

// Prefers the boat's own hunt if others are still in it, then the only active hunt, and then the boat's last one.
imc::HuntOrder Membership::hunt_to_join(double time_s) const {
  std::vector<Roster::FleetHunt> hunts = roster_.hunts(time_s);
  std::erase_if(hunts, [&](const Roster::FleetHunt& hunt) {
    constexpr double silent_s = 600;
    return !hunt.has_boats() || is_over(hunt.order, time_s) || time_s - hunt.heard_s > silent_s;
  });
  for (const Roster::FleetHunt& hunt : hunts) {
    if (is_of(hunt.order, time_s)) return hunt.order;
  }
  if (hunts.size() > 1) throw InputError{"it hears of {} hunts; give it the tags and area of one", hunts.size()};
  if (!hunts.empty()) return hunts.front().order;
  if (!part) throw InputError{"it has heard of no hunt"};
  return part->order;
}

imc::HuntOrder Membership::order_for(const imc::HuntControl& request, double given_s, double time_s) const {
  using Op = imc::HuntControl::Op;
  // The sender's stamp is used, since it is the same for all boats. If it is over a minute off, the sender's clock is
  // wrong, and the boat's own time is used.
  constexpr double longest_way_s = 60;
  const double from_s = std::abs(time_s - given_s) < longest_way_s ? given_s : time_s;
  const auto* named = request.order.as<imc::HuntOrder>();
  if (request.op > Op::change || (request.op != Op::join && !is_fleet_maneuver(request.values)) ||
      (request.order && (named == nullptr || !is_sound(*named))))
    throw InputError{"the request is not whole"};

  if (request.op == Op::start) return fleet_order(request.values, from_s);
  if (request.op == Op::join) {
    imc::HuntOrder order = named != nullptr ? *named : hunt_to_join(time_s);
    if (is_of(order, time_s)) order = with_news(order, part->order).value_or(order);
    if (is_over(order, time_s)) throw InputError{"the hunt's time is up"};
    return order;
  }
  if (named != nullptr ? !is_of(*named, time_s) : !takes_part())
    throw InputError{"it is not in {} hunt", named != nullptr ? "that" : "a"};
  if (request.parts == 0) throw InputError{"nothing is given to change"};
  const imc::HuntOrder known = named != nullptr ? with_news(part->order, *named).value_or(part->order) : part->order;
  return changed(known, request.values, request.parts, from_s);
}

}  // namespace lutra::hunt
