#pragma once

#include <optional>
#include <span>
#include <string>

#include "imc/msg/failsafe.hpp"

/// @file The one table of failsafes: from what is wrong and what the boat can still do, to one response.

namespace lutra::safety {

/// What a row asks for. They rise in severity.
using Action = imc::Failsafe::Action;

/// Reads "off", "warn", "hold", "plan", "return" or "stop". @throws InputError
Action parse_action(std::string_view word);
const std::string& name_of(Action action);

/// One row of the table, and whether it has tripped.
struct Condition {
  std::string name;
  Action action = Action::warn;
  imc::Failsafe::State state = imc::Failsafe::State::clear;
  std::string reason;
  std::string plan_id;                   ///< For Action::plan.
  std::optional<double> hold_speed_mps;  ///< While that plan does not run; by default the usual.
};

/// What the boat can still do.
struct RemainingAbilities {
  bool can_locate = true;
  bool can_steer = true;
  bool has_thrust = true;

  bool are_whole() const { return can_locate && can_steer && has_thrust; }
};

/// What else the table goes by.
struct Circumstances {
  bool is_armed = true;
  bool is_by_hand = false;
  bool is_paused = false;  ///< An operator has just pressed STOP.
  bool has_home = true;
  Action standby = Action::off;  ///< For a boat that has nothing to do: hold, return or off.
};

enum class Response { none, leave_to_operator, drift, try_drive, hold, sail_plan, return_home, stop };

struct Decision {
  Response response = Response::none;
  imc::HelmRank rank = imc::HelmRank::nobody;  ///< Of the lease that it takes.
  const Condition* worst = nullptr;            ///< Of the tripped rows, also if it only warns; the first of equals.

  /// Whether a row takes control of the boat, so that only its own plan may run.
  bool takes_boat() const { return rank > imc::HelmRank::plan; }
};

Decision decide(std::span<const Condition> conditions, RemainingAbilities abilities,
                const Circumstances& circumstances);

}  // namespace lutra::safety
