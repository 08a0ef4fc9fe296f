#include "scenario/events.hpp"

#include "scenario/keys.hpp"
#include "scenario/simulated_vessel.hpp"

namespace lutra::scenario {
namespace {

std::vector<SimulatedVessel*> targets_of(const Event& event, std::list<SimulatedVessel>& fleet, Random& random) {
  std::vector<SimulatedVessel*> targets;
  for (SimulatedVessel& vessel : fleet) {
    if (vessel.is_viewer_station()) continue;
    const bool is_for_boats = event.vessel == "any" || event.vessel == "boats";
    if (event.vessel == "all" || event.vessel == vessel.name() || (is_for_boats && vessel.is_boat()))
      targets.push_back(&vessel);
  }
  if (event.vessel == "any" && !targets.empty()) return {targets[random.next() % targets.size()]};
  return targets;
}

}  // namespace

Event read_event(const Setting& setting, const Scenario& scenario, const Plans& plans) {
  constexpr std::string_view then = " then ";
  const bool recurs = first_word_and_rest(setting.value).first == "every";
  const auto [time, rest] = first_word_and_rest(recurs ? first_word_and_rest(setting.value).second : setting.value);
  const auto [vessel, actions] = first_word_and_rest(rest);
  const auto time_s = to_number(time);
  if (!time_s || actions.empty()) throw InputError{"an event reads 'label = SECONDS VESSEL ACTION'"};
  if (*time_s < (recurs ? 1 : 0) || from_seconds(*time_s) > scenario.duration)
    throw InputError{"{} s is outside the scenario's {} s", *time_s, to_seconds(scenario.duration)};
  Names targets{"all", "any", "boats"};
  std::ranges::copy(vessel_names(scenario), std::back_inserter(targets));
  checked_vessel(vessel, targets);

  // A "then" with no number after it is part of the action's own text.
  const std::size_t joint = actions.rfind(then);
  const auto [span, undo] = first_word_and_rest(joint != std::string::npos ? actions.substr(joint + then.size()) : "");
  const double span_s = to_number(span).value_or(-1);
  return {setting.key,
          from_seconds(*time_s),
          vessel,
          parse_action(trim(std::string_view{actions}.substr(0, span_s >= 0 ? joint : std::string::npos)), plans,
                       scenario.origin),
          recurs,
          from_seconds(span_s),
          span_s >= 0 ? parse_action(undo, plans, scenario.origin) : Action{}};
}

void schedule(const Event& event, const ElementContext& context, const std::function<void(const Event&)>& on_event) {
  ElementContext next = context;
  const Duration wait = event.recurs ? from_seconds(next.seeds.uniform(0.5, 1.5) * to_seconds(event.time)) : event.time;
  if (event.recurs && context.scheduler.elapsed() + wait > context.scenario.duration / 20 * 19) return;
  context.scheduler.after(wait, [&event, next, on_event]() mutable {
    on_event(event);
    for (SimulatedVessel* vessel : targets_of(event, next.fleet, next.seeds)) {
      event.action(*vessel);
      if (event.undo) next.scheduler.after(event.span, [&event, vessel] { event.undo(*vessel); });
    }
    if (event.recurs) schedule(event, next, on_event);
  });
}

}  // namespace lutra::scenario
