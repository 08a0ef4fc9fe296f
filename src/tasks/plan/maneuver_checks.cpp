#include "maneuver_checks.hpp"

#include "imc/msg/plan_check.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_service.hpp"
#include "imc/msg/register_maneuver.hpp"

namespace lutra {

ManeuverChecks::ManeuverChecks(Task* task) : task_{*task} {
  task->subscribe<imc::RegisterManeuver>([this](const imc::RegisterManeuver& maneuver, const imc::Message& message) {
    task_by_maneuver_[maneuver.mid] = message.header.source_entity;
  });
  task->subscribe<imc::PlanService>([this](const imc::PlanService& service, const imc::Message& message) {
    if (service.kind == imc::PlanService::Kind::maneuver_check) checkers_.insert(message.header.source_entity);
  });
}

void ManeuverChecks::check(const imc::PlanSpecification& plan, bool starts_now, const Done& done) {
  std::set<imc::EntityId> tasks;
  for (const imc::Any& item : plan.maneuvers) {
    const auto* step = item.as<imc::PlanManeuver>();
    const auto found = step != nullptr ? task_by_maneuver_.find(step->data.id()) : task_by_maneuver_.end();
    if (found != task_by_maneuver_.end() && checkers_.contains(found->second)) tasks.insert(found->second);
  }
  ask(std::move(tasks), plan, starts_now, done);
}

// NOLINTNEXTLINE(misc-no-recursion): the next is asked from the event of the last one's answer.
void ManeuverChecks::ask(std::set<imc::EntityId> tasks, const imc::PlanSpecification& plan, bool starts_now,
                         const Done& done) {
  using Op = imc::PlanCheck::Op;
  if (tasks.empty()) return done(std::nullopt);
  const imc::EntityId asked = tasks.extract(tasks.begin()).value();
  task_.request<imc::PlanCheck>(imc::PlanCheck{.op = starts_now ? Op::request_start : Op::request, .plan = plan}, 2s,
                                [=, this](const std::optional<imc::PlanCheck>& answer) {
                                  if (!answer)
                                    return done(fmt::format("{} does not answer", task_.entities().label_of(asked)));
                                  answer->op == Op::good ? ask(tasks, plan, starts_now, done) : done(answer->info);
                                },
                                {.to = task_.vessel().id, .to_entity = asked});
}

}  // namespace lutra
