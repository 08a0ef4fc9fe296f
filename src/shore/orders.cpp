#include "shore/orders.hpp"

#include <algorithm>

#include "imc/codec.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/aborted.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/health_control.hpp"
#include "imc/msg/link_rule.hpp"
#include "imc/msg/log_fetch.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/parameter_declaration.hpp"
#include "imc/msg/parameter_form.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_db.hpp"
#include "imc/msg/save_link_rule.hpp"
#include "imc/msg/task_control.hpp"
#include "mission/neptus_orders.hpp"
#include "shore/checklist_orders.hpp"
#include "shore/first_release.hpp"
#include "shore/hunt_orders.hpp"
#include "shore/plans.hpp"

namespace lutra::shore {
namespace {

using Judgement = std::optional<Outcome>;

struct Asked {
  const Form& form;
  const System& system;
  Fleet& fleet;

  // The place of a member's text among `choices`, as an enumerated field.
  template <class Enum>
  Enum choice(const char* name, const Names& choices) const {
    const auto found = std::ranges::find(choices, form.text(name));
    if (found == choices.end()) throw InputError{"'{}' is none of {}", name, join(choices)};
    return static_cast<Enum>(found - choices.begin());
  }
};

OperatorOrder start(std::string text, const std::string& plan_id, imc::Any plan, bool ignores_errors = false) {
  imc::PlanControl request{.plan_id = plan_id, .arg = std::move(plan)};
  if (ignores_errors) request.flags = imc::PlanControl::Flags::ignore_errors;
  return {std::move(text) + (ignores_errors ? ", ignoring errors" : ""), control_question(request), true};
}

OperatorOrder generate(std::string text, const imc::PlanGeneration& request) {
  using Op = imc::PlanGeneration::Op;
  const auto judge = [name = request.plan_id](const imc::PlanGeneration& reply) -> Judgement {
    if (reply.op == Op::request || reply.plan_id != name) return std::nullopt;
    return Outcome::of(reply.op == Op::success, reply.op == Op::success ? "started" : reply.params);
  };
  return {std::move(text), question<imc::PlanGeneration>(request, judge), true};
}

// The boat makes the plan from where it is, and goes round what is in the way.
OperatorOrder go_or_hold(std::string text, std::optional<Position> goal, const Asked& asked) {
  // An order to all must not arm a boat, since someone may have a hand in its propeller. The boat decides, as the
  // station's news of it may be old.
  const bool may_arm = asked.form.texts("to") != Names{"all"};
  const bool is_first = asked.system.runs_first_release;
  const double speed_mps = goal ? asked.form.number("speed", 0.1, 10, 1.5) : 1;
  OperatorOrder order = generate(std::move(text), mission::move_order(goal, speed_mps, may_arm || is_first));
  if (is_first && !may_arm) order.role = role_that_does_not_arm(asked.system, asked.fleet.hunts().time_s());
  return order;
}

OperatorOrder start_sea_trial(const Asked& asked) {
  const Names boats = asked.form.texts("to");
  if (boats.size() > 1 || boats == Names{"all"}) throw InputError{"a sea trial is for one boat at a time"};
  if (!asked.form.has("lat") && !asked.form.has("lon")) return generate("sea trial", mission::sea_trial_order({}));
  const Position centre = asked.form.position();
  return generate("sea trial at " + format_position(centre), mission::sea_trial_order(centre));
}

OperatorOrder go_home(const Asked& asked) {
  const auto* failsafes = asked.system.latest<imc::FailsafeState>();
  if (failsafes == nullptr || failsafes->has_home != imc::Boolean::true_)
    throw InputError{"it has not said where its home is"};
  return go_or_hold("return home", Position{failsafes->home_lat, failsafes->home_lon}, asked);
}

OperatorOrder start_plan(const Asked& asked) {
  const std::string name = asked.form.text("plan");
  return start(fmt::format("start '{}'", name), name, asked.form.has("steps") ? read_plan(asked.form) : imc::Any{},
               asked.form.flag("ignore_errors"));
}

OperatorOrder set_parameters(const Asked& asked) {
  using Op = imc::ParameterForm::Op;
  imc::ParameterForm request{asked.form.flag("save") ? Op::set_and_save : Op::set, 0, asked.form.text("task")};
  const auto& labels = asked.system.labels;
  if (!labels.empty() && std::ranges::none_of(labels, [&](const auto& entry) { return entry.second == request.name; }))
    throw InputError{"it has no task '{}'", request.name};
  Names changes;
  for (const auto& [name, value] : asked.form.pairs("values")) {
    request.parameters.emplace_back(imc::ParameterDeclaration{name, value});
    changes.push_back(fmt::format("{} = {}", name, value));
  }
  const auto judge = [](const imc::ParameterForm& reply) -> Judgement {
    if (reply.op != Op::report) return std::nullopt;
    return Outcome::of(reply.refusals.empty(), reply.refusals);
  };
  return {fmt::format("set [{}] {}", request.name, join(changes, "; ")), question<imc::ParameterForm>(request, judge)};
}

OperatorOrder record(bool starts, const std::string& label) {
  using Op = imc::LoggingControl::Op;
  const auto judge = [starts](const imc::LoggingControl& reply) -> Judgement {
    if (reply.op != (starts ? Op::started : Op::stopped)) return std::nullopt;
    return Outcome::of(true, reply.name);
  };
  return {
      starts ? "start a new log" : "stop recording",
      question<imc::LoggingControl>(imc::LoggingControl{starts ? Op::request_start : Op::request_stop, label}, judge)};
}

OperatorOrder fetch_logs(const Asked& asked) {
  using Op = imc::LogFetch::Op;
  const bool stops = asked.form.flag("stop");
  const auto judge = [name = asked.system.name](const imc::LogFetch& reply) -> Judgement {
    if (reply.op < Op::report || reply.system != name) return std::nullopt;
    return Outcome::of(reply.op == Op::report, reply.info);
  };
  const imc::LogFetch request{stops ? Op::stop : Op::start, asked.system.name, asked.form.text("folder", "")};
  return {stops ? "stop fetching logs" : "fetch logs", question<imc::LogFetch>(request, judge), false, true};
}

OperatorOrder link_rule(const Asked& asked) {
  using Op = imc::LinkRule::Op;
  const bool saves = asked.form.flag("save");
  const imc::LinkRule request{Op::set, asked.form.text("peer", ""), asked.form.text("type"), asked.form.text("rule")};
  const auto judge = [type = request.type](const imc::LinkRule& reply) -> Judgement {
    if (reply.op == Op::set || reply.type != type) return std::nullopt;
    return Outcome::of(reply.op == Op::success, reply.rule);
  };
  return {
      fmt::format("send {} by: {}{}", request.type, request.rule.empty() ? "its usual rule" : request.rule,
                  saves ? ", also after a restart" : ""),
      question<imc::LinkRule>(
          saves ? imc::Any{imc::SaveLinkRule{request.peer, request.type, request.rule}} : imc::Any{request}, judge)};
}

OperatorOrder answer_rule(const Asked& asked, bool approves) {
  using Op = imc::HealthControl::Op;
  const auto id = static_cast<std::uint32_t>(asked.form.number("request", 0, UINT32_MAX));
  const auto judge = [id](const imc::HealthControl& reply) -> Judgement {
    if (reply.op < Op::success || reply.id != id) return std::nullopt;
    return Outcome::of(reply.op == Op::success, reply.info);
  };
  return {fmt::format("{} request {}", approves ? "approve" : "decline", id),
          question<imc::HealthControl>(imc::HealthControl{approves ? Op::approve : Op::decline, id}, judge)};
}

OperatorOrder control_task(const Asked& asked) {
  using Op = imc::TaskControl::Op;
  const imc::TaskControl request{asked.choice<Op>("action", {"start", "stop", "restart"}), asked.form.text("task")};
  const auto judge = [task = request.task](const imc::TaskControl& reply) -> Judgement {
    if (reply.op < Op::success || reply.task != task) return std::nullopt;
    return Outcome::of(reply.op == Op::success, reply.info);
  };
  return {fmt::format("{} {}", asked.form.text("action"), request.task), question<imc::TaskControl>(request, judge)};
}

using Maker = std::function<OperatorOrder(const Asked&)>;

const std::map<std::string, Maker> makers{
    {"abort",
     [](const Asked&) -> OperatorOrder {
       return {"abort", question<imc::Aborted>(imc::Abort{}, [](auto&) { return Outcome::of(true, "disarmed"); }), true,
               false, true};
     }},
    {"stop",
     [](const Asked&) -> OperatorOrder {
       return {"stop", control_question(imc::PlanControl{.op = imc::PlanControl::Op::stop}), true, false, true};
     }},
    {"hold", [](const Asked& asked) { return go_or_hold("hold position", std::nullopt, asked); }},
    {"go",
     [](const Asked& asked) {
       return go_or_hold("go to " + format_position(asked.form.position()), asked.form.position(), asked);
     }},
    {"return", go_home},
    {"sea-trial", start_sea_trial},
    {"start", start_plan},
    {"store",
     [](const Asked& asked) -> OperatorOrder {
       const std::string name = asked.form.text("plan");
       return {fmt::format("store '{}'", name),
               control_question(imc::PlanDB{.plan_id = name, .arg = read_plan(asked.form)})};
     }},
    {"delete",
     [](const Asked& asked) -> OperatorOrder {
       const std::string name = asked.form.text("plan");
       return {fmt::format("delete '{}'", name),
               control_question(imc::PlanDB{.op = imc::PlanDB::Op::del, .plan_id = name})};
     }},
    {"hunt", [](const Asked& asked) { return start_hunt(asked.form, asked.fleet); }},
    {"census", [](const Asked& asked) { return start_census(asked.form, asked.fleet); }},
    {"join-hunt", [](const Asked& asked) { return join_hunt(asked.form, asked.fleet); }},
    {"change-hunt", [](const Asked& asked) { return change_hunt(asked.form, asked.system, asked.fleet); }},
    {"set", set_parameters},
    {"start-log", [](const Asked& asked) { return record(true, asked.form.text("label", "")); }},
    {"stop-log", [](const Asked&) { return record(false, ""); }},
    {"fetch-logs", fetch_logs},
    {"link-rule", link_rule},
    {"approve", [](const Asked& asked) { return answer_rule(asked, true); }},
    {"decline", [](const Asked& asked) { return answer_rule(asked, false); }},
    {"task", control_task},
    {"checklist", [](const Asked& asked) { return checklist_order(asked.form, asked.system); }}};

}  // namespace

OperatorOrder make_order(const Form& form, const System& system, Fleet& fleet) {
  const std::string kind = form.text("order");
  if (!makers.contains(kind)) {
    Names known;
    for (const auto& [name, maker] : makers) known.push_back(name);
    throw InputError{"'{}' is none of the orders {}", one_line(kind), join(known)};
  }
  OperatorOrder order = makers.at(kind)({form, system, fleet});
  if (order.takes_helm && system.kind == "station") throw InputError{"{} is no boat", system.name};
  if (system.runs_first_release) order = for_first_release(std::move(order), system, fleet.hunts().time_s());
  // What no packet can hold is refused here, where someone is listening.
  std::ignore = imc::encode({.body = order.question.body});
  return order;
}

OperatorOrder steering_order(imc::SystemId pilot) {
  return start("steer by hand", "teleoperation", mission::teleoperation_by(pilot));
}

}  // namespace lutra::shore
