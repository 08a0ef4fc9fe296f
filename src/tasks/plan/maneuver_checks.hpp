#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "imc/msg/plan_specification.hpp"
#include "runtime/task.hpp"

namespace lutra {

/// Asks the tasks that would carry out a plan's maneuvers whether they could, before anything is ended for the plan.
class ManeuverChecks {
public:
  using Done = std::function<void(const std::optional<std::string>& problem)>;

  explicit ManeuverChecks(Task* task);

  /// Calls `done` once, and at once if no task offers such a check. @param starts_now see imc::PlanCheck.
  void check(const imc::PlanSpecification& plan, bool starts_now, const Done& done);

private:
  void ask(std::set<imc::EntityId> tasks, const imc::PlanSpecification& plan, bool starts_now, const Done& done);

  Task& task_;
  std::map<std::uint16_t, imc::EntityId> task_by_maneuver_;
  std::set<imc::EntityId> checkers_;
};

}  // namespace lutra
