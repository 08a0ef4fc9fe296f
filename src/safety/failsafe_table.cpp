#include "safety/failsafe_table.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::safety {
namespace {

const Names& action_names() {
  static const Names names{"off", "warn", "hold", "plan", "return", "stop"};
  return names;
}

// The first test that matches decides.
Response respond(Action wanted, RemainingAbilities abilities, const Circumstances& circumstances) {
  if (wanted == Action::stop) return Response::stop;
  if (circumstances.is_by_hand) return Response::leave_to_operator;
  if (circumstances.is_paused || !abilities.can_locate || !abilities.can_steer) return Response::drift;
  if (!abilities.has_thrust) return Response::try_drive;
  if (wanted == Action::return_ && circumstances.has_home) return Response::return_home;
  return wanted == Action::plan ? Response::sail_plan : Response::hold;
}

}  // namespace

Action parse_action(std::string_view word) {
  const auto found = std::ranges::find(action_names(), to_lower(trim(word)));
  if (found == action_names().end()) throw InputError{"'{}' is none of {}", word, join(action_names())};
  return static_cast<Action>(found - action_names().begin());
}

const std::string& name_of(Action action) { return action_names().at(static_cast<std::size_t>(action)); }

Decision decide(std::span<const Condition> conditions, RemainingAbilities abilities,
                const Circumstances& circumstances) {
  using imc::HelmRank;
  const Condition* worst = nullptr;
  for (const Condition& row : conditions) {
    if (row.state == imc::Failsafe::State::tripped && (worst == nullptr || row.action > worst->action)) worst = &row;
  }
  const bool row_acts = worst != nullptr && worst->action > Action::warn;
  const Action wanted = std::max(row_acts ? worst->action : Action::off, circumstances.standby);
  if (!circumstances.is_armed || wanted <= Action::warn) return {.worst = worst};
  const HelmRank rank = wanted == Action::stop ? HelmRank::failsafe_stop
                        : row_acts             ? HelmRank::failsafe_return
                                               : HelmRank::standby;
  return {respond(wanted, abilities, circumstances), rank, worst};
}

}  // namespace lutra::safety
