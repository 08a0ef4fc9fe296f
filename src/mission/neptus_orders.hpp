#pragma once

#include "base/geodesy.hpp"
#include "base/text.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/teleoperation.hpp"
#include "mission/sea_trial.hpp"

/// @file Where IMC's orders and answers have only text for what they must say. The station and the mesh's gateway speak
/// as Neptus does, because every release of a boat obeys that form. Such text is written only here.

namespace lutra::mission {

/// Has the boat go to `goal` by a safe route, or keep station where it is if there is no goal.
/// @param speed_mps by default the boat's usual speed.
/// @param may_arm if false, a disarmed boat refuses the order.
inline imc::PlanGeneration move_order(std::optional<Position> goal, std::optional<double> speed_mps = {},
                                      bool may_arm = true) {
  Names arguments;
  if (goal) arguments.push_back(fmt::format("lat={:.10g};lon={:.10g}", degrees(goal->lat_rad), degrees(goal->lon_rad)));
  if (speed_mps) arguments.push_back(fmt::format("speed={}", *speed_mps));
  if (!may_arm) arguments.emplace_back("arm=false");
  return {imc::PlanGeneration::Cmd::execute, imc::PlanGeneration::Op::request, goal ? "go" : "sk",
          join(arguments, ";")};
}

/// Has the boat sail the sea trial around `centre`, or around where it is.
inline imc::PlanGeneration sea_trial_order(std::optional<Position> centre) {
  imc::PlanGeneration order = move_order(centre);
  order.plan_id = sea_trial_name;
  return order;
}

/// A teleoperation in which only that system's gamepad steers.
inline imc::Teleoperation teleoperation_by(imc::SystemId system) { return {fmt::format("src={}", system)}; }

/// Whether that system's gamepad may steer in the teleoperation. Any may if it names none.
inline bool may_steer(imc::SystemId system, const imc::Teleoperation& teleoperation) {
  const double named = to_number(parse_tuples(teleoperation.custom)["src"]).value_or(imc::no_system);
  return named == imc::no_system || named == system;
}

/// Begins the `info` of a SUCCESS that the operator should read, since IMC has no type of answer for that.
inline constexpr std::string_view warning_mark = "warning: ";

}  // namespace lutra::mission
