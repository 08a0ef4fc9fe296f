#pragma once

#include "health/failsafe_pilot.hpp"
#include "imc/msg/plan_service.hpp"
#include "kit/own_position.hpp"

namespace lutra::kit {

inline constexpr std::string_view failsafes_section = "Supervisors.Failsafes";

/// The name of the row that Supervisors.ASV.LostComms watches.
inline constexpr std::string_view lost_link = "Lost Link";

/// The plan that the checklist starts. It arms the boat, but is no launch.
inline constexpr std::string_view thruster_test_plan = "thruster_test";

/// Connects a FailsafePilot to the bus. Declare it as a member of a task.
class FailsafeHelm {
public:
  explicit FailsafeHelm(Task* task)
      : pilot{task->outlet(), task->entities().label_of(task->entity())}, task_{*task}, position_{task} {
    task->subscribe<imc::HelmState>([this](const auto& state) { pilot.hear(state); }, {.unhurried = true});
    task->subscribe<imc::PlanControlState>([this](const auto& state) { pilot.hear(state, task_.now()); },
                                           {.unhurried = true});
    task->subscribe<imc::PlanService>([this](const imc::PlanService& service) {
      if (service.kind == imc::PlanService::Kind::route) pilot.has_planner = true;
    });
    hear_replies<imc::PlanControl>();
    hear_replies<imc::RouteReply>();
  }

  /// Call it in on_start(): a claim from before a restart of the task would stand for ever.
  void start() { task_.publish(imc::HelmClaim{}); }

  void steer(const health::FailsafePilot::Order& order) {
    pilot.position = position_.fresh();
    pilot.steer(order, task_.now());
  }

  health::FailsafePilot pilot;

private:
  template <class Reply>
  void hear_replies() {
    task_.subscribe<Reply>(
        [this](const Reply& reply, const imc::Message& message) {
          if (message.header.destination == task_.vessel().id && message.header.destination_entity == task_.entity())
            pilot.hear(reply, task_.now());
        },
        {.from = From::own});
  }

  Task& task_;
  OwnPosition position_;
};

}  // namespace lutra::kit
