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

// A member that the form leaves out becomes zero.
imc::Hunt values_in(const Form& form) {
  const auto measure = [&](const char* name, double most) { return static_cast<float>(form.number(name, 0, most, 0)); };
  imc::Hunt values{.tags = join(form.texts("tags"), ","),
                   .interval = measure("interval_s", 3600),
                   .distance = measure("distance_m", 1000),
                   .speed = measure("speed", 10),
                   .duration = static_cast<std::uint32_t>(std::ceil(form.number("duration_s", 0, 1e7, 0))),
                   .ending = form.flag("go_home") ? imc::Hunt::Ending::own_home : imc::Hunt::Ending::wait};
  for (const Form& corner : form.has("area") ? form.forms("area") : std::vector<Form>{})
    values.area.emplace_back(imc::PolygonVertex{corner.position().lat_rad, corner.position().lon_rad});
  return values;
}

std::uint8_t parts_in(const Form& form) {
  const std::vector<std::pair<const char*, unsigned>> members{
      {"tags", Parts::tags},           {"area", Parts::area},   {"interval_s", Parts::interval},
      {"distance_m", Parts::distance}, {"speed", Parts::speed}, {"duration_s", Parts::duration},
      {"go_home", Parts::ending}};
  unsigned parts = 0;
  for (const auto& [name, part] : members) parts |= form.has(name) ? part : 0;
  return static_cast<std::uint8_t>(parts);
}

void need_tags_and_area(const imc::Hunt& hunt) {
  if (hunt.tags.empty() || hunt.area.size() < 3)
    throw InputError{"a hunt needs a tag, and an area of at least three corners"};
}

std::string tags_of(const imc::Hunt& hunt) { return join(split(hunt.tags, ", ;")); }

std::string describe_change(const Control& change) {
  const imc::Hunt& values = *change.values.as<imc::Hunt>();
  Names changes;
  const auto add = [&](unsigned part, std::string text) {
    if ((change.parts & part) != 0) changes.push_back(std::move(text));
  };
  add(Parts::tags, "tags " + tags_of(values));
  add(Parts::area, fmt::format("an area of {} corners", values.area.size()));
  add(Parts::interval, fmt::format("interval {} s", values.interval));
  add(Parts::distance, fmt::format("distance {} m", values.distance));
  add(Parts::speed, fmt::format("speed {} m/s", values.speed));
  add(Parts::duration, values.duration > 0 ? fmt::format("end in {} s", values.duration) : "no end");
  add(Parts::ending, values.ending == imc::Hunt::Ending::wait ? "then wait" : "then home");
  return "change the hunt: " + join(changes, "; ");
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
bool goes_on_without(const Form& form, Fleet& fleet, const imc::Hunt& values) {
  const Names to = form.texts("to");
  const std::uint16_t checksum = hunt::checksum_of(values);
  const auto goes_on = [&](const auto& member) {
    const auto boat = fleet.systems().find(member.first);
    return member.second.takes_part() && boat != fleet.systems().end() && !contains(to, boat->second.name);
  };
  return to != Names{"all"} && std::ranges::any_of(fleet.hunts().current(), [&](const Hunts::FleetHunt& hunt) {
           return hunt::checksum_of(hunt::terms_of(hunt.order)) == checksum &&
                  !hunt::is_over(hunt.order, fleet.hunts().time_s()) && std::ranges::any_of(hunt.members, goes_on);
         });
}

}  // namespace

OperatorOrder start_hunt(const Form& form, Fleet& fleet) {
  const imc::Hunt values = values_in(form);
  need_tags_and_area(values);
  // If other boats are already in this hunt, it is sent as a plain plan. Then it does not change their terms or end
  // time.
  const Question request =
      goes_on_without(form, fleet, values)
          ? control_question(imc::PlanControl{.plan_id = "hunt", .arg = mission::plan_of("hunt", {values})})
          : control_question(Control{.op = Control::Op::start, .values = values});
  return {"hunt for " + tags_of(values), request, true};
}

OperatorOrder join_hunt(const Form& form, Fleet& fleet) {
  const imc::HuntOrder order = fleet.hunts().named(form.text("hunt", "")).order;
  return {"join the hunt for " + tags_of(hunt::terms_of(order)),
          control_question(Control{.op = Control::Op::join, .order = order}), true};
}

OperatorOrder change_hunt(const Form& form, const System& boat, Fleet& fleet) {
  const Hunts::FleetHunt hunt = fleet.hunts().named(form.text("hunt", ""));
  if (!hunt.members.contains(boat.id)) throw InputError{"it is not in that hunt"};
  imc::Hunt values = values_in(form);
  std::uint8_t parts = parts_in(form);
  if (parts == 0) throw InputError{"give what is to change, such as 'tags' or 'area'"};
  // A pending change is merged into this one, since the operator was told that it would be made.
  if (const auto pending = fleet.hunts().pending_for(hunt, fleet.hunts().time_s())) {
    values = hunt::with_parts(*pending->values.as<imc::Hunt>(), values, parts);
    parts |= pending->parts;
  }
  const imc::Hunt whole = hunt::with_parts(hunt::terms_of(hunt.order), values, parts);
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
