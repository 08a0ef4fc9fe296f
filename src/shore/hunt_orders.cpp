#include "shore/hunt_orders.hpp"

#include <algorithm>

#include "hunt/hunt_terms.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/polygon_vertex.hpp"
#include "mission/plan.hpp"

namespace lutra::shore {
namespace {

using Control = imc::HuntControl;
using Parts = Control::Parts;

std::vector<imc::Any> places_in(const Form& form, const char* name) {
  std::vector<imc::Any> places;
  for (const Form& place : form.has(name) ? form.forms(name) : std::vector<Form>{})
    places.emplace_back(imc::PolygonVertex{place.position().lat_rad, place.position().lon_rad});
  return places;
}

// A member that the form leaves out becomes zero.
imc::Any values_in(const Form& form, bool is_census) {
  const auto measure = [&](const char* name, double most) { return static_cast<float>(form.number(name, 0, most, 0)); };
  for (const char* name : is_census ? std::vector{"distance_m"} : std::vector{"hot_spots", "shore", "fade_s"}) {
    if (form.has(name)) throw InputError{"a {} takes no '{}'", is_census ? "census" : "hunt", name};
  }
  const imc::Any own = is_census ? imc::Any{imc::Census{.hot_spots = places_in(form, "hot_spots"),
                                                        .shore = measure("shore", 1000),
                                                        .fade = measure("fade_s", 1e7)}}
                                 : imc::Any{imc::Hunt{.distance = measure("distance_m", 1000)}};
  return hunt::edited(own, [&](auto& values) {
    using Ending = decltype(values.ending);
    values.tags = join(form.texts("tags"), ",");
    values.area = places_in(form, "area");
    values.interval = measure("interval_s", 3600);
    values.speed = measure("speed", 10);
    values.duration = static_cast<std::uint32_t>(std::ceil(form.number("duration_s", 0, 1e7, 0)));
    values.ending = form.flag("go_home") ? Ending::own_home : Ending::wait;
  });
}

std::uint8_t parts_in(const Form& form) {
  const std::vector<std::pair<const char*, unsigned>> members{
      {"tags", Parts::tags},           {"area", Parts::area},       {"interval_s", Parts::interval},
      {"distance_m", Parts::distance}, {"speed", Parts::speed},     {"duration_s", Parts::duration},
      {"go_home", Parts::ending},      {"hot_spots", Parts::widen}, {"shore", Parts::distance},
      {"fade_s", Parts::distance}};
  unsigned parts = 0;
  for (const auto& [name, part] : members) parts |= form.has(name) ? part : 0;
  return static_cast<std::uint8_t>(parts);
}

void need_tags_and_area(const imc::Any& maneuver) {
  const imc::Hunt terms = hunt::common_terms(maneuver);
  if (hunt::is_census(maneuver)) {
    if (terms.area.size() < 3) throw InputError{"a census needs an area of at least three corners"};
  } else if (terms.tags.empty() || terms.area.size() < 3) {
    throw InputError{"a hunt needs a tag, and an area of at least three corners"};
  }
}

// Such as "hunt for 200, 201" or "census of any tags".
std::string title_of(const imc::Any& maneuver) {
  return hunt::is_census(maneuver) ? "census of " + hunt::describe_tags(maneuver)
                                   : "hunt for " + join(split(hunt::common_terms(maneuver).tags, ", ;"));
}

std::string describe_change(const Control& change) {
  const imc::Hunt values = hunt::common_terms(change.values);
  Names changes;
  const auto add = [&](unsigned part, std::string text) {
    if ((change.parts & part) != 0) changes.push_back(std::move(text));
  };
  add(Parts::tags, hunt::describe_tags(change.values));
  add(Parts::area, fmt::format("an area of {} corners", values.area.size()));
  add(Parts::interval, fmt::format("interval {} s", values.interval));
  if (const auto* census = change.values.as<imc::Census>()) {
    add(Parts::widen, fmt::format("{} hot spots", census->hot_spots.size()));
    if (census->shore > 0) add(Parts::distance, fmt::format("shore weight {}", census->shore));
    if (census->fade > 0) add(Parts::distance, fmt::format("fading in {} s", census->fade));
  } else {
    add(Parts::distance, fmt::format("distance {} m", values.distance));
  }
  add(Parts::speed, fmt::format("speed {} m/s", values.speed));
  add(Parts::duration, values.duration > 0 ? fmt::format("end in {} s", values.duration) : "no end");
  add(Parts::ending, values.ending == imc::Hunt::Ending::wait ? "then wait" : "then home");
  return fmt::format("change the {}: {}", hunt::word_for(change.values), join(changes, "; "));
}

OperatorOrder change_order(const Control& change, Fleet& fleet, double time_s) {
  OperatorOrder order{describe_change(change), control_question(change)};
  order.question.conclude = [change, &fleet, time_s](Outcome& outcome) {
    if (outcome.state == Outcome::State::accepted) return;
    if (outcome.state == Outcome::State::refused) {
      fleet.hunts().note_refusal(time_s);
    } else if (fleet.hunts().add_pending(change, time_s)) {
      outcome.info += "; the boat gets the change when it is in reach again";
    }
    fleet.show_hunts();
  };
  return order;
}

// Whether boats that do not get this order are in a hunt with these tags and this area.
bool goes_on_without(const Form& form, Fleet& fleet, const imc::Any& values) {
  const Names to = form.texts("to");
  const std::uint16_t checksum = hunt::checksum_of(values);
  const auto goes_on = [&](const auto& member) {
    const auto boat = fleet.systems().find(member.first);
    return member.second.takes_part() && boat != fleet.systems().end() && !contains(to, boat->second.name);
  };
  return to != Names{"all"} && std::ranges::any_of(fleet.hunts().current(), [&](const Hunts::FleetHunt& hunt) {
           return hunt::checksum_of(hunt.order.hunt) == checksum &&
                  !hunt::is_over(hunt.order, fleet.hunts().time_s()) && std::ranges::any_of(hunt.members, goes_on);
         });
}

OperatorOrder start_together(const Form& form, Fleet& fleet, const imc::Any& values) {
  const std::string name = hunt::word_for(values);
  need_tags_and_area(values);
  // If other boats are already in this hunt, it is sent as a plain plan. Then it does not change their terms or end
  // time.
  const Question request =
      goes_on_without(form, fleet, values)
          ? control_question(imc::PlanControl{.plan_id = name, .arg = mission::plan_of(name, {values})})
          : control_question(Control{.op = Control::Op::start, .values = values});
  return {title_of(values), request, true};
}

}  // namespace

OperatorOrder start_hunt(const Form& form, Fleet& fleet) { return start_together(form, fleet, values_in(form, false)); }

OperatorOrder start_census(const Form& form, Fleet& fleet) {
  return start_together(form, fleet, values_in(form, true));
}

OperatorOrder join_hunt(const Form& form, Fleet& fleet) {
  const imc::HuntOrder order = fleet.hunts().named(form.text("hunt", "")).order;
  return {"join the " + title_of(order.hunt), control_question(Control{.op = Control::Op::join, .order = order}), true};
}

OperatorOrder change_hunt(const Form& form, const System& boat, Fleet& fleet) {
  const Hunts::FleetHunt hunt = fleet.hunts().named(form.text("hunt", ""));
  if (!hunt.members.contains(boat.id)) throw InputError{"it is not in that hunt"};
  imc::Any values = values_in(form, hunt::is_census(hunt.order.hunt));
  std::uint8_t parts = parts_in(form);
  if (parts == 0) throw InputError{"give what is to change, such as 'tags' or 'area'"};
  // A pending change is merged into this one, since the operator was told that it would be made.
  if (const auto pending = fleet.hunts().pending_for(hunt, fleet.hunts().time_s())) {
    values = hunt::with_parts(pending->values, values, parts);
    parts |= pending->parts;
  }
  const imc::Any whole = hunt::with_parts(hunt.order.hunt, values, parts);
  need_tags_and_area(whole);
  hunt::checksum_of(whole);
  fleet.hunts().check_no_rival_change(form.texts("to"));
  return change_order({.op = Control::Op::change, .order = hunt.order, .values = values, .parts = parts}, fleet,
                      fleet.hunts().time_s());
}

std::optional<OperatorOrder> pending_change(imc::SystemId boat, Fleet& fleet, double time_s) {
  auto change = fleet.hunts().take_pending_for(boat, time_s);
  if (!change) return std::nullopt;
  return change_order(*change, fleet, time_s);
}

}  // namespace lutra::shore
