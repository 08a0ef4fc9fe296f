#include "shore/hunts.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "hunt/hunt_terms.hpp"
#include "imc/msg/hunt_state.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "imc/positions.hpp"
#include "shore/json.hpp"

namespace lutra::shore {
namespace {

using Flags = imc::HuntOrder::Flags;

constexpr std::size_t max_pending = 16;

const imc::HuntOrder& base_of(const imc::HuntControl& change) { return *change.order.as<imc::HuntOrder>(); }

// A pending change applies only while the hunt is as it was when the change was given. Otherwise the hunt has already
// got that change, or a newer one.
bool is_due(const imc::HuntControl& change, const imc::HuntOrder& order, double time_s) {
  const imc::HuntOrder& base = base_of(change);
  return hunt::is_same_hunt(base, order, time_s) && order.terms_given_at <= base.terms_given_at &&
         order.end_given_at <= base.end_given_at;
}

Json positive_or_null(double value, int decimals) { return rounded(value > 0 ? value : NAN, decimals); }

Json places_json(const std::vector<imc::Any>& places) {
  Json items = Json::array();
  for (const imc::Any& place : places) {
    if (const auto* vertex = place.as<imc::PolygonVertex>())
      items.push_back(with_position({}, imc::position_of(*vertex)));
  }
  return items;
}

}  // namespace

Json terms_json(const imc::Any& maneuver) {
  const imc::Hunt terms = hunt::common_terms(maneuver);
  Json json{{"kind", hunt::word_for(maneuver)},
            {"tags", split(terms.tags, ", ;")},
            {"area", places_json(terms.area)},
            {"interval_s", positive_or_null(terms.interval, 1)},
            {"distance_m", positive_or_null(terms.distance, 1)},
            {"speed", positive_or_null(terms.speed, 2)},
            {"go_home", terms.ending != imc::Hunt::Ending::wait}};
  if (const auto* census = maneuver.as<imc::Census>()) {
    if (json["tags"].empty()) json["tags"].push_back("any");
    json.update({{"hot_spots", places_json(census->hot_spots)},
                 {"shore", positive_or_null(census->shore, 2)},
                 {"fade_s", positive_or_null(census->fade, 0)}});
  }
  return json;
}

std::string id_of(const imc::HuntOrder& order) {
  return fmt::format("{:.0f}-{:04x}", order.began_at, order.first_checksum);
}

bool Hunts::hear(const imc::Message& message, double time_s) {
  const imc::SystemId boat = message.header.source;
  time_s_ = time_s;
  if (const auto* order = message.body.as<imc::HuntOrder>()) {
    if (imc::is_one_system(message.header.destination) || !hunt::is_sound(*order)) return false;
    roster_.hear(boat, *order, time_s);
    return true;
  }
  if (const auto* relief = message.body.as<imc::ReliefState>()) {
    endurance_.hear(boat, *relief, time_s);
    return true;
  }
  // A boat that lost power or was out of reach could not report that it left the hunt. Its plan's state shows it.
  constexpr double settling_s = 5;
  const auto* plan = message.body.as<imc::PlanControlState>();
  const auto* member = plan != nullptr && !hunt::is_fleet_maneuver(plan->man_type) ? roster_.find(boat) : nullptr;
  if (member == nullptr || !member->takes_part() || time_s - member->heard_s < settling_s) return false;
  imc::HuntOrder left = member->order;
  left.flags &= ~Flags::takes_part;
  roster_.hear(boat, left, time_s);
  return true;
}

bool Hunts::hear_first_release(const imc::Message& message, double time_s) {
  const auto* state = message.body.as<imc::HuntState>();
  if (state == nullptr || state->phase == imc::HuntState::Phase::away) return false;
  const auto is_its = [&](const imc::HuntOrder& order) { return hunt::checksum_of(order.hunt) == state->hunt; };
  const auto* member = roster_.find(message.header.source);
  std::optional<imc::HuntOrder> order;
  if (member != nullptr && member->takes_part()) order = member->order;
  if (!order || !is_its(*order)) {
    for (const FleetHunt& known : current()) {
      if (is_its(known.order)) order = known.order;
    }
  }
  if (!order) return false;
  order->flags = is_its(*order) ? order->flags | Flags::takes_part : order->flags & ~Flags::takes_part;
  roster_.hear(message.header.source, *order, time_s);
  return true;
}

std::vector<Hunts::FleetHunt> Hunts::current() const {
  constexpr double longest_pause_s = 12 * 3600;
  std::vector<FleetHunt> hunts = roster_.hunts(time_s_);
  std::erase_if(hunts, [&](const FleetHunt& hunt) {
    return !hunt.has_boats() && (hunt::is_over(hunt.order, time_s_) || time_s_ - hunt.heard_s > longest_pause_s);
  });
  const auto running = std::ranges::count_if(hunts, &FleetHunt::has_boats);
  hunts.resize(std::min(hunts.size(), std::max<std::size_t>(running, 1)));
  return hunts;
}

Hunts::FleetHunt Hunts::named(const std::string& id) const {
  const std::vector<FleetHunt> hunts = current();
  Names ids;
  for (const FleetHunt& hunt : hunts) {
    ids.push_back(id_of(hunt.order));
    // Boats that start one by one have several ids, until they hear each other.
    const auto has_id = [&](const auto& member) { return id_of(member.second.order) == id; };
    if (id.empty() ? hunts.size() == 1 : ids.back() == id || std::ranges::any_of(hunt.members, has_id)) return hunt;
  }
  if (hunts.empty()) throw InputError{"no hunt is known"};
  throw InputError{"'hunt' must be one of {}", join(ids)};
}

Json Hunts::json(const std::function<std::string(imc::SystemId)>& name_of) const {
  Json items = Json::array();
  for (const FleetHunt& hunt : current()) {
    const bool has_pending = pending_for(hunt, time_s_).has_value();
    Json boats = Json::array();
    std::vector<imc::SystemId> at_sea;
    for (const auto& [id, member] : hunt.members) {
      const imc::HuntOrder newest = hunt::with_news(member.order, hunt.order).value_or(member.order);
      const bool is_behind = has_pending || newest.terms_given_at != member.order.terms_given_at ||
                             newest.end_given_at != member.order.end_given_at;
      boats.push_back({{"name", name_of(id)},
                       {"takes_part", member.takes_part()},
                       {"is_behind", is_behind},
                       {"ends", positive_or_null(member.order.ends_at, 1)}});
      boats.back().update(endurance_.boat_json(id, time_s_));
      if (member.takes_part()) at_sea.push_back(id);
    }
    items.emplace_back(terms_json(hunt.order.hunt))
        .update({{"id", id_of(hunt.order)},
                 {"began", rounded(hunt.order.began_at, 1)},
                 {"ends", positive_or_null(hunt.order.ends_at, 1)},
                 {"heard", rounded(hunt.heard_s, 2)},
                 {"boats", boats}});
    items.back().update(endurance_.fleet_json(at_sea, time_s_));
  }
  return items;
}

std::optional<Hunts::FleetHunt> Hunts::hunt_of(imc::SystemId boat) const {
  for (FleetHunt& hunt : roster_.hunts(time_s_)) {
    if (hunt.members.contains(boat)) return std::move(hunt);
  }
  return std::nullopt;
}

std::optional<imc::HuntOrder> Hunts::news_for(imc::SystemId boat) const {
  const auto hunt = hunt_of(boat);
  if (!hunt || !hunt->members.at(boat).takes_part()) return std::nullopt;
  return hunt::with_news(hunt->members.at(boat).order, hunt->order) ? std::optional{hunt->order} : std::nullopt;
}

void Hunts::check_no_rival_change(const std::vector<std::string>& boats) {
  constexpr double spreading_s = 10;
  if (boats != last_changed_ && std::abs(time_s_ - changed_s_) < spreading_s)
    throw InputError{"a change to {} is still spreading; give this one to the same, or wait", join(last_changed_)};
  last_changed_ = boats;
  changed_s_ = time_s_;
}

bool Hunts::add_pending(const imc::HuntControl& change, double given_s) {
  if (given_s == refused_s_) return false;
  std::erase_if(pending_, [&](const PendingChange& old) {
    return hunt::is_same_hunt(base_of(old.change), base_of(change), time_s_);
  });
  if (pending_.size() == max_pending) pending_.erase(pending_.begin());
  pending_.push_back({change, given_s});
  return true;
}

void Hunts::note_refusal(double given_s) {
  refused_s_ = given_s;
  std::erase_if(pending_, [&](const PendingChange& pending) { return pending.given_s == given_s; });
}

std::optional<imc::HuntControl> Hunts::pending_for(const FleetHunt& hunt, double time_s) const {
  for (const auto& [change, given_s] : pending_) {
    if (!is_due(change, hunt.order, time_s)) continue;
    imc::HuntControl now = change;
    now.values = hunt::edited(change.values, [passed_s = time_s - given_s](auto& values) {
      if (values.duration > 0)
        values.duration = static_cast<std::uint32_t>(std::max(1.0, std::round(values.duration - passed_s)));
    });
    return now;
  }
  return std::nullopt;
}

std::optional<imc::HuntControl> Hunts::take_pending_for(imc::SystemId boat, double time_s) {
  const auto hunt = pending_.empty() ? std::nullopt : hunt_of(boat);
  auto change = hunt ? pending_for(*hunt, time_s) : std::nullopt;
  if (change)
    std::erase_if(pending_, [&](const PendingChange& pending) { return is_due(pending.change, hunt->order, time_s); });
  return change;
}

}  // namespace lutra::shore
