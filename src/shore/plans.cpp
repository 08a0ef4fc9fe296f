#include "shore/plans.hpp"

#include <nlohmann/json.hpp>

#include "mission/plan.hpp"

namespace lutra::shore {
namespace {

Json step_json(const imc::Any& maneuver) {
  const Json message = imc::to_json({.body = maneuver});
  Json step = Json::object();
  // Loiter has a field `type` of its own.
  step["maneuver"] = message["type"];
  for (const auto& field : message["fields"].items()) {
    const bool is_place = (field.key() == "lat" || field.key() == "lon") && field.value().is_number();
    step[field.key()] = is_place ? Json(degrees(field.value().get<double>())) : field.value();
  }
  return step;
}

imc::Any read_step(const Form& step) {
  Json message = Json::object();
  message["type"] = step.text("maneuver");
  Json fields = step.json();
  fields.erase("maneuver");
  const imc::MessageType& type = imc::Schema::built_in().get(step.text("maneuver"));
  if (type.field("lat") != nullptr) {
    fields["lat"] = step.position().lat_rad;
    fields["lon"] = step.position().lon_rad;
  }
  if (type.field("z_units") != nullptr && !step.has("z_units")) fields["z_units"] = "depth";
  message["fields"] = std::move(fields);
  return imc::from_json(message).body;
}

}  // namespace

Json plan_json(const imc::PlanSpecification& plan) {
  Json json = Json::object();
  Json steps = Json::array();
  Json step_ids = Json::array();
  Json path = Json::array();
  bool is_plain = plan.start_actions.empty() && plan.end_actions.empty();
  try {
    const mission::Plan checked{plan, mission::Abilities::any(), std::nullopt};
    is_plain = is_plain && !checked.after(checked.steps().size() - 1) && !checked.ends_in_error();
    for (const mission::Plan::Step& step : checked.steps()) {
      steps.push_back(step_json(step.maneuver.data));
      step_ids.push_back(step.maneuver.maneuver_id);
      is_plain = is_plain && step.leaving_actions.empty() && step.maneuver.start_actions.empty() &&
                 step.maneuver.end_actions.empty();
      for (const Position place : mission::route_of(step.maneuver.data).value_or(mission::Route{}).waypoints)
        path.push_back(Json::array({degrees(place.lat_rad), degrees(place.lon_rad), step.maneuver.maneuver_id}));
    }
  } catch (const InputError& error) {
    json["problem"] = error.what();
    is_plain = false;
  }
  json["plan"] = plan.plan_id;
  json["is_plain"] = is_plain;
  json["steps"] = std::move(steps);
  json["step_ids"] = std::move(step_ids);
  json["path"] = std::move(path);
  return json;
}

imc::PlanSpecification read_plan(const Form& form) {
  constexpr std::size_t most_steps = 500;
  std::vector<imc::Any> maneuvers;
  for (const Form& step : form.forms("steps"))
    maneuvers.push_back(at_place({}, fmt::format("step {}", maneuvers.size() + 1), [&] { return read_step(step); }));
  if (maneuvers.empty() || maneuvers.size() > most_steps) throw InputError{"a plan has 1 to {} steps", most_steps};
  if (trim(form.text("plan")).empty()) throw InputError{"the plan needs a name"};
  return mission::plan_of(form.text("plan"), maneuvers);
}

}  // namespace lutra::shore
