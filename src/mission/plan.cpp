#include "mission/plan.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/scheduled_goto.hpp"
#include "imc/schema.hpp"
#include "mission/step_estimate.hpp"

namespace lutra::mission {
namespace {

using StepsById = std::map<std::string, const imc::PlanManeuver*>;
using Transitions = std::vector<const imc::PlanTransition*>;

constexpr std::string_view done_id = "_done_";
constexpr std::string_view error_id = "_error_";

// A boat counts as having arrived some metres early, so a shorter cycle would be gone through without moving.
constexpr double shortest_cycle_m = 20;

void check_maneuver(const imc::PlanManeuver& step, const Abilities& abilities) {
  if (!step.data) throw InputError{"step '{}' has no maneuver", step.maneuver_id};
  if (!abilities.maneuvers.contains(step.data.id())) {
    Names known;
    for (const std::uint16_t id : abilities.maneuvers) known.push_back(imc::Schema::built_in().name_of(id));
    throw InputError{"step '{}': this boat cannot do {}; it can do {}", step.maneuver_id, step.data.name(),
                     join(known)};
  }
  at_place({}, fmt::format("step '{}' ({})", step.maneuver_id, step.data.name()), [&] { route_of(step.data); });
}

StepsById index_steps(const imc::PlanSpecification& plan, const Abilities& abilities) {
  if (plan.maneuvers.empty()) throw InputError{"the plan has no maneuvers"};
  StepsById steps;
  for (const imc::Any& item : plan.maneuvers) {
    const auto* step = item.as<imc::PlanManeuver>();
    if (step == nullptr) throw InputError{"the plan lists {} as a step", item.name()};
    if (!steps.emplace(step->maneuver_id, step).second)
      throw InputError{"two steps are called '{}'", step->maneuver_id};
    check_maneuver(*step, abilities);
  }
  if (!steps.contains(plan.start_man_id))
    throw InputError{"the plan starts at '{}', which is none of its steps", plan.start_man_id};
  return steps;
}

Transitions index_transitions(const imc::PlanSpecification& plan, const StepsById& steps) {
  Transitions transitions;
  std::set<std::string> entered{plan.start_man_id};
  for (const imc::Any& item : plan.transitions) {
    const auto* transition = item.as<imc::PlanTransition>();
    if (transition == nullptr) throw InputError{"the plan lists {} as a transition", item.name()};
    const std::string& to = transition->dest_man;
    if (!steps.contains(to) && to != done_id && to != error_id) {
      throw InputError{"a transition from '{}' goes to '{}', which is none of the steps", transition->source_man, to};
    }
    entered.insert(to);
    transitions.push_back(transition);
  }
  for (const auto& [id, step] : steps) {
    if (!entered.contains(id)) throw InputError{"no transition leads to step '{}'", id};
  }
  return transitions;
}

// Transitions from any step (".") are passed over. Their conditions are not read, so they would be taken where their
// author meant an exception.
const imc::PlanTransition* transition_from(const Transitions& transitions, const std::string& id) {
  auto found = std::ranges::find(transitions, id, &imc::PlanTransition::source_man);
  if (found == transitions.end()) {
    found = std::ranges::find_if(transitions,
                                 [&](const auto* transition) { return contains(split(transition->source_man), id); });
  }
  return found != transitions.end() ? *found : nullptr;
}

}  // namespace

Abilities Abilities::any() {
  Abilities everything{.max_leg_m = HUGE_VAL};
  for (const imc::MessageType* type : imc::built_in_types()) everything.maneuvers.insert(type->id);
  return everything;
}

Plan::Plan(const imc::PlanSpecification& specification, const Abilities& abilities, std::optional<Position> start,
           std::optional<double> utc_s)
    : specification_{specification} {
  order_steps(abilities);
  measure(abilities, start, utc_s);
}

void Plan::order_steps(const Abilities& abilities) {
  const StepsById by_id = index_steps(specification_, abilities);
  const Transitions transitions = index_transitions(specification_, by_id);
  std::map<std::string, std::size_t> visited;
  std::string id = specification_.start_man_id;
  while (by_id.contains(id) && visited.emplace(id, steps_.size()).second) {
    const imc::PlanTransition* transition = transition_from(transitions, id);
    steps_.push_back({*by_id.at(id), transition != nullptr ? transition->actions : std::vector<imc::Any>{}});
    if (transition == nullptr) return;
    id = transition->dest_man;
  }
  if (visited.contains(id)) cycle_start_ = visited.at(id);
  ends_in_error_ = !cycle_start_ && id == error_id;
}

void Plan::measure(const Abilities& abilities, std::optional<Position> start, std::optional<double> utc_s) {
  ManeuverSettings settings = abilities.settings;
  settings.speeds = abilities.speeds;
  std::vector<Position> cycle;
  bool cycle_takes_time = false;
  for (std::size_t index = 0; index < steps_.size(); ++index) {
    Step& step = steps_[index];
    const auto route = route_of(step.maneuver.data);
    const bool is_in_cycle = cycle_start_ && index >= *cycle_start_;
    cycle_takes_time = cycle_takes_time || (is_in_cycle && (!route || route->stay_s != 0));
    if (is_in_cycle && step.maneuver.data.as<imc::ScheduledGoto>() != nullptr)
      throw InputError{"step '{}' has an arrival time, so it cannot be in a cycle", step.maneuver.maneuver_id};
    if (!route) continue;
    for (const Position waypoint : route->waypoints) {
      const double leg_m = distance_m(std::exchange(start, waypoint).value_or(waypoint), waypoint);
      if (leg_m > abilities.max_leg_m) {
        throw InputError{"step '{}' has a leg of {:.1f} km, to {:.5f}, {:.5f}; the limit is {} km",
                         step.maneuver.maneuver_id,
                         leg_m / 1000,
                         degrees(waypoint.lat_rad),
                         degrees(waypoint.lon_rad),
                         abilities.max_leg_m / 1000};
      }
      step.length_m += leg_m;
      if (is_in_cycle) cycle.push_back(waypoint);
    }
    const StepEstimate estimate = estimate_step(step.maneuver.data, *route, step.length_m, utc_s, settings);
    step.speed_mps = estimate.speed_mps;
    step.duration_s = estimate.duration_s;
    if (utc_s) *utc_s += estimate.duration_s.value_or(0);
  }
  const auto is_apart = [&](Position point) { return distance_m(cycle.front(), point) >= shortest_cycle_m / 2; };
  if (cycle_start_ && !cycle_takes_time && std::ranges::none_of(cycle, is_apart)) {
    throw InputError{"the cycle from step '{}' goes nowhere; to stay in one place, use StationKeeping",
                     steps_[*cycle_start_].maneuver.maneuver_id};
  }
}

std::optional<double> Plan::time_from_s(std::size_t index) const {
  if (cycle_start_) return std::nullopt;
  double sum_s = 0;
  for (; index < steps_.size(); ++index) {
    if (!steps_[index].duration_s) return std::nullopt;
    sum_s += *steps_[index].duration_s;
  }
  return sum_s;
}

imc::PlanStatistics Plan::statistics(double calibration_s, std::optional<double> energy_percent) const {
  using Properties = imc::PlanStatistics::Properties;
  const auto execution_s = time_from_s(0);
  double total_m = 0;
  for (const Step& step : steps_) total_m += step.length_m;
  imc::PlanStatistics statistics{.plan_id = specification_.plan_id,
                                 .type = imc::PlanStatistics::Type::preplan,
                                 .durations = "Total=-1",
                                 .distances = fmt::format("Total={:.0f}", total_m),
                                 .fuel = fmt::format("Total={:.2f}", energy_percent.value_or(-1))};
  if (cycle_start_) statistics.properties |= Properties::cyclical;
  if (execution_s) {
    statistics.durations = fmt::format("Total={:.0f};Execution={:.0f};Calibration={:.0f}", *execution_s + calibration_s,
                                       *execution_s, calibration_s);
  } else {
    statistics.properties |= Properties::infinite;
  }
  return statistics;
}

imc::PlanSpecification plan_of(const std::string& plan_id, const std::vector<imc::Any>& maneuvers) {
  const auto id_of = [&](std::size_t index) {
    return maneuvers.size() == 1 ? maneuvers[0].name() : std::to_string(index + 1);
  };
  imc::PlanSpecification plan{.plan_id = plan_id, .start_man_id = id_of(0)};
  for (std::size_t i = 0; i < maneuvers.size(); ++i) {
    plan.maneuvers.emplace_back(imc::PlanManeuver{id_of(i), maneuvers[i]});
    if (i > 0) plan.transitions.emplace_back(imc::PlanTransition{id_of(i - 1), id_of(i), "ManeuverIsDone"});
  }
  return plan;
}

}  // namespace lutra::mission
