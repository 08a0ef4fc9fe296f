#include "mission/rest_of_plan.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "imc/msg/census.hpp"
#include "imc/msg/comms_relay.hpp"
#include "imc/msg/compass_calibration.hpp"
#include "imc/msg/follow_system.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/power_channel_control.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/station_keeping_extended.hpp"
#include "imc/positions.hpp"
#include "mission/plan.hpp"
#include "mission/step_marks.hpp"

namespace lutra::mission {
namespace {

// A duration of zero means for ever, so one that has run out becomes a second.
template <class Stay>
imc::Any shortened(Stay stay, double left_s) {
  if (stay.duration > 0 && left_s >= 0)
    stay.duration = static_cast<decltype(stay.duration)>(std::clamp<double>(left_s, 1, stay.duration));
  return stay;
}

imc::Any rest_of_route(Route route, std::ptrdiff_t passed) {
  route.waypoints.erase(route.waypoints.begin(), route.waypoints.begin() + passed);
  if (!route.times_s.empty()) route.times_s.erase(route.times_s.begin(), route.times_s.begin() + passed);
  return maneuver_along(route);
}

imc::Any rest_of_maneuver(const imc::Any& maneuver, const imc::PlanProgress& progress,
                          std::optional<Position> began_at) {
  const double left_s = progress.step_time_left;
  if (const auto* station = maneuver.as<imc::StationKeeping>()) return shortened(*station, left_s);
  if (const auto* loiter = maneuver.as<imc::Loiter>()) return shortened(*loiter, left_s);
  if (const auto* buoy = maneuver.as<imc::Listen>()) return shortened(*buoy, left_s);
  if (const auto* idle = maneuver.as<imc::IdleManeuver>()) return shortened(*idle, left_s);
  if (const auto* station = maneuver.as<imc::StationKeepingExtended>()) return shortened(*station, left_s);
  if (const auto* follow = maneuver.as<imc::FollowSystem>()) return shortened(*follow, left_s);
  if (const auto* order = maneuver.as<imc::CommsRelay>()) {
    // It waits for its systems where the boat then is, and does not go back to its start.
    imc::CommsRelay relay = *order;
    relay.lat = relay.lon = 0;
    return shortened(relay, left_s);
  }
  if (const auto* order = maneuver.as<imc::CompassCalibration>()) {
    // Its turns are counted afresh, so the time that is left of them becomes its duration.
    imc::CompassCalibration swing = *order;
    if (swing.duration == 0 && left_s >= 0) swing.duration = UINT16_MAX;
    return shortened(swing, left_s);
  }
  const auto rest_of_hunt = [&](auto hunt) {
    if (imc::position_of(hunt) == Position{} && began_at) {
      hunt.lat = began_at->lat_rad;
      hunt.lon = began_at->lon_rad;
    }
    return shortened(hunt, std::max(0.0, static_cast<double>(hunt.duration) - progress.step_time));
  };
  if (const auto* hunt = maneuver.as<imc::Hunt>()) return rest_of_hunt(*hunt);
  if (const auto* census = maneuver.as<imc::Census>()) return rest_of_hunt(*census);
  const auto route = route_of(maneuver);
  const std::ptrdiff_t passed = progress.waypoints_passed;
  return route && passed > 0 && passed < std::ssize(route->waypoints) ? rest_of_route(*route, passed) : maneuver;
}

void add_settings(std::vector<imc::Any>& to, const std::vector<imc::Any>& actions) {
  std::ranges::copy_if(actions, std::back_inserter(to), [](const imc::Any& action) {
    return action.as<imc::SetEntityParameters>() != nullptr || action.as<imc::PowerChannelControl>() != nullptr;
  });
}

}  // namespace

imc::PlanSpecification rest_of(const imc::PlanSpecification& plan, const imc::PlanProgress& progress,
                               std::optional<Position> step_began_at) {
  const Plan whole{plan, Abilities::any(), std::nullopt};
  const auto& steps = whole.steps();
  const auto id_of = [](const Plan::Step& step) { return step.maneuver.maneuver_id; };
  const auto found = std::ranges::find(steps, progress.step_id, id_of);
  if (found == steps.end()) throw InputError{"the plan has no step '{}'", progress.step_id};
  auto current = static_cast<std::size_t>(found - steps.begin());
  // Detours are skipped, since the way to the next real step is planned again from wherever the boat then is.
  while (detour_mark.is_on(plan, id_of(steps[current])) && current + 1 < steps.size()) ++current;

  imc::PlanSpecification rest = plan;
  rest.maneuvers.clear();
  rest.transitions.clear();
  for (const Plan::Step& step : std::span{steps}.first(current)) {
    for (const auto* actions : {&step.maneuver.start_actions, &step.maneuver.end_actions, &step.leaving_actions})
      add_settings(rest.start_actions, *actions);
  }
  const auto add = [&](const imc::PlanManeuver& maneuver, std::size_t index) {
    const auto next = whole.after(index);
    rest.maneuvers.emplace_back(maneuver);
    rest.transitions.emplace_back(imc::PlanTransition{maneuver.maneuver_id,
                                                      next                    ? id_of(steps[*next])
                                                      : whole.ends_in_error() ? "_error_"
                                                                              : "_done_",
                                                      "ManeuverIsDone", steps[index].leaving_actions});
  };

  // A step in a cycle comes round again whole, so its rest needs a name of its own.
  const std::size_t first_kept = std::min(current + 1, whole.after(steps.size() - 1).value_or(steps.size()));
  imc::PlanManeuver first = steps[current].maneuver;
  const bool is_begun = first.maneuver_id == progress.step_id;
  if (is_begun) first.data = rest_of_maneuver(first.data, progress, step_began_at);
  while (std::ranges::count(std::span{steps}.subspan(first_kept), first.maneuver_id, id_of) > 0)
    first.maneuver_id += " (rest)";
  rest.start_man_id = first.maneuver_id;
  if (is_begun) rest_mark.put_on(rest, first.maneuver_id);
  add(first, current);
  for (std::size_t index = first_kept; index < steps.size(); ++index) add(steps[index].maneuver, index);
  return rest;
}

bool resumes_hunt(const imc::PlanSpecification& plan) {
  return std::ranges::any_of(plan.maneuvers, [&](const imc::Any& item) {
    const auto* step = item.as<imc::PlanManeuver>();
    return step != nullptr && (step->data.as<imc::Hunt>() != nullptr || step->data.as<imc::Census>() != nullptr) &&
           rest_mark.is_on(plan, step->maneuver_id);
  });
}

}  // namespace lutra::mission
