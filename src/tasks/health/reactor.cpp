#include "reactor.hpp"

#include <algorithm>

#include "imc/msg/abort.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/entity_parameter.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/power_operation.hpp"
#include "imc/msg/restart_system.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "imc/msg/task_control.hpp"
#include "runtime/device_port.hpp"
#include "storage/file.hpp"

namespace lutra {

using Verb = health::Reaction::Verb;
using Problem = std::optional<std::string>;

Reactor::Reactor(Task* task)
    : task_{*task},
      autonomy_level_{task,
                      "Autonomy Level",
                      {.initial = 50,
                       .about = "A rule whose Autonomy is higher only asks the operator",
                       .min = 0,
                       .max = 100,
                       .for_operators = true}},
      commands_{health::read_commands(task->vessel().config)} {
  task->subscribe<imc::Reaction>([this](const imc::Reaction& reaction, const imc::Message& message) {
    if (message.header.destination == task_.vessel().id) hear(reaction, message);
  });
  task->subscribe<imc::DeliveryFailure>([this](const imc::DeliveryFailure& failure, const imc::Message& message) {
    if (failure.type == imc::Reaction::message_id && message.header.destination == task_.vessel().id)
      task_.log_warning("a reaction on {} has failed: {}", task_.vessel().name_of(failure.destination), failure.reason);
  });
  task->subscribe<imc::TaskControl>([this](const imc::TaskControl& control, const imc::Message& message) {
    using Op = imc::TaskControl::Op;
    if (control.op > Op::restart || message.header.destination != task_.vessel().id) return;
    const Problem problem = storage::attempt([&] {
      if (message.origin.role != imc::Role::operator_ && !message.origin.is_local())
        throw InputError{"only an operator may start or stop a task"};
      order_task(control.task, static_cast<TaskBoard::Order>(control.op),
                 task_.vessel().name_of(message.header.source));
    });
    task_.reply(message.header,
                imc::TaskControl{problem ? Op::error : Op::success, control.task, problem.value_or("")});
  });
}

void Reactor::carry_out(const imc::RuleFiring& firing) {
  for (const std::string& text : split(firing.reactions, "\n")) {
    const Done done = [this, text](const Problem& problem) {
      if (problem) task_.log_warning("'{}' has failed: {}", text, *problem);
    };
    const health::Reaction reaction = health::parse_reaction(text);
    if (reaction.vessel.empty() || reaction.vessel == task_.vessel().name) {
      attempt(reaction, fmt::format("the rule '{}'", firing.rule), done);
      continue;
    }
    const std::uint8_t autonomy = firing.state == imc::RuleFiring::State::approved ? 0 : firing.autonomy;
    done(storage::attempt([&] {
      const int id = parse_value<int>(task_.vessel().config.value("IMC Addresses", reaction.vessel));
      task_.publish(imc::Reaction{.rule = firing.rule, .text = reaction.text, .autonomy = autonomy},
                    {.to = static_cast<imc::SystemId>(id)});
    }));
  }
}

void Reactor::hear(const imc::Reaction& reaction, const imc::Message& message) {
  using Op = imc::Reaction::Op;
  const std::string peer = task_.vessel().name_of(message.header.source);
  if (reaction.op == Op::success) task_.log_info("{} has carried out '{}'", peer, reaction.text);
  if (reaction.op == Op::error) task_.log_warning("'{}' has failed on {}: {}", reaction.text, peer, reaction.info);
  if (reaction.op != Op::request) return;

  const Done answer = [this, reaction, peer, asker = message.header](const Problem& problem) {
    task_.log_warning("{}'s rule '{}' orders '{}': {}", peer, reaction.rule, reaction.text, problem.value_or("done"));
    task_.reply(
        asker, imc::Reaction{problem ? Op::error : Op::success, reaction.rule, reaction.text, 0, problem.value_or("")});
  };
  if (!message.origin.is_authenticated) return answer("it did not come by the authenticated link");
  if (reaction.autonomy > autonomy_level_) return answer("it is above this vessel's autonomy level");
  health::Reaction parsed;
  if (const Problem problem = storage::attempt([&] { parsed = health::parse_reaction(reaction.text); }))
    return answer(problem);
  if (!parsed.vessel.empty()) return answer("a reaction is not passed on");
  attempt(parsed, fmt::format("{}'s rule '{}'", peer, reaction.rule), answer);
}

void Reactor::attempt(const health::Reaction& reaction, const std::string& by_whom, const Done& done) {
  if (reaction.verb == Verb::run) {
    if (!commands_.contains(reaction.object)) return done("there is no such command under [Health Commands]");
    if (!task_.can_offload()) return done("too many commands are waiting");
    return task_.try_offload(
        [&system = task_.port<SystemControl>(), words = commands_.at(reaction.object)] { system.run(words); }, done);
  }
  done(storage::attempt([&] {
    if (reaction.verb == Verb::log) return task_.log_warning("{}", reaction.object);
    if (reaction.verb == Verb::restart) return order_task(reaction.object, TaskBoard::Order::restart, by_whom);
    if (reaction.verb == Verb::stop) return order_task(reaction.object, TaskBoard::Order::stop, by_whom);
    if (reaction.verb == Verb::start) return order_task(reaction.object, TaskBoard::Order::start, by_whom);
    send_order(reaction);
  }));
}

void Reactor::send_order(const health::Reaction& reaction) {
  // Addressed to the vessel, so that neither the order nor its answers leave it.
  const Sending here{.to = task_.vessel().id};
  if (reaction.verb == Verb::set) {
    if (!task_.entities().find(reaction.object)) throw InputError{"no task is called '{}'", reaction.object};
    task_.publish(imc::SetEntityParameters{reaction.object, {imc::EntityParameter{reaction.key, reaction.value}}},
                  here);
  } else if (reaction.verb == Verb::plan) {
    require_task("Plan.Engine");
    task_.publish(imc::PlanControl{.op = imc::PlanControl::Op::start, .plan_id = reaction.object}, here);
  } else if (reaction.verb == Verb::abort) {
    require_task("Supervisors.Vehicle");
    task_.publish(imc::Abort{}, here);
  } else {
    require_task("Supervisors.Power");
    task_.publish(reaction.verb == Verb::reboot ? imc::Any{imc::RestartSystem{imc::RestartSystem::Type::system}}
                                                : imc::PowerOperation{imc::PowerOperation::Op::pwr_down},
                  here);
  }
}

void Reactor::require_task(std::string_view section) const {
  if (std::ranges::count(task_.entities().all(), section, &imc::EntityInfo::component) == 0)
    throw InputError{"it needs the task {}", section};
}

void Reactor::order_task(const std::string& name, TaskBoard::Order order, const std::string& by_whom) {
  const imc::EntityInfo own = task_.entities().all().at(task_.entity());
  const bool stops = order == TaskBoard::Order::stop;
  if (stops && (name == own.label || name == own.component))
    throw InputError{"{} cannot be stopped: nothing could start it again", own.label};
  task_.port<TaskBoard>().order(name, order, by_whom);
}

}  // namespace lutra
