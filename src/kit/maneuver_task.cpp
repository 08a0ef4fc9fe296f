#include "kit/maneuver_task.hpp"

#include "imc/msg/control_loops.hpp"
#include "imc/msg/desired_speed.hpp"
#include "imc/msg/forbid_resumption.hpp"
#include "imc/msg/path_control_state.hpp"
#include "imc/msg/plan_check.hpp"
#include "imc/msg/plan_maneuver.hpp"
#include "imc/msg/plan_service.hpp"
#include "imc/msg/register_maneuver.hpp"
#include "imc/msg/stop_maneuver.hpp"

namespace lutra::kit {
namespace {

constexpr Duration update_period = 500ms;
constexpr Duration report_period = 900ms;
constexpr Duration path_timeout = 4s;
constexpr std::uint32_t steering_loops = imc::CLoopsMask::path | imc::CLoopsMask::yaw | imc::CLoopsMask::speed;

}  // namespace

ManeuverTask::ManeuverTask(Context& context, std::vector<std::uint16_t> types)
    : Task{context}, types_{std::move(types)} {
  subscribe(types_, [this](const imc::Message& message) { begin(message.body); }, {.from = From::own});
  subscribe<imc::PlanCheck>([this](const imc::PlanCheck& request, const imc::Message& message) {
    using Op = imc::PlanCheck::Op;
    const auto* plan = request.plan.as<imc::PlanSpecification>();
    if (plan == nullptr || message.header.destination_entity != entity()) return;
    const std::string problem = check(*plan, request.op == Op::request_start);
    reply(message.header, imc::PlanCheck{problem.empty() ? Op::good : Op::bad, request.request_id, {}, problem});
  });
  subscribe<imc::StopManeuver>([this](const auto&) { end(State::stopped); });
  subscribe<imc::PathControlState>([this](const imc::PathControlState& path) {
    using Flags = imc::PathControlState::Flags;
    if (path.path_ref != path_ref_) return;
    path_heard_at_ = now();
    if ((path.flags & (Flags::near | Flags::loitering)) != 0 && !std::exchange(has_arrived_, true)) update();
  });
}

void ManeuverTask::on_start() {
  for (const std::uint16_t type : types_) publish(imc::RegisterManeuver{type});
  publish(imc::PlanService{imc::PlanService::Kind::maneuver_check});
}

std::string ManeuverTask::check(const imc::PlanSpecification& plan, bool starts_now) {
  for (const imc::Any& item : plan.maneuvers) {
    const auto* step = item.as<imc::PlanManeuver>();
    if (step == nullptr || std::ranges::count(types_, step->data.id()) == 0) continue;
    try {
      const auto maneuver = try_out(step->data);
      const bool is_next = starts_now && step->maneuver_id == plan.start_man_id;
      if (is_next && maneuver && maneuver->needs_position() && !position_.fresh())
        throw InputError{"the position is not known"};
    } catch (const InputError& error) {
      const std::string name = step->data.name();
      return step->maneuver_id == name ? fmt::format("{}: {}", name, error.what())
                                       : fmt::format("step '{}' ({}): {}", step->maneuver_id, name, error.what());
    }
  }
  return "";
}

void ManeuverTask::begin(const imc::Any& message) {
  cancel(timer_);
  path_ref_.reset();
  has_arrived_ = false;
  next_report_ = now();
  try {
    maneuver_ = make(message);
  } catch (const InputError& error) {
    maneuver_.reset();
    return publish(imc::ManeuverControlState{State::error, 0, error.what()});
  }
  timer_ = every(update_period, [this] { update(); });
  update();
}

void ManeuverTask::update() {
  if (!maneuver_) return;
  const mission::Situation situation{now(), position_.fresh(), has_arrived_};
  if (!situation.position && maneuver_->needs_position()) return end(State::error, "the position is not known");
  if (path_ref_ && now() - path_heard_at_ > path_timeout)
    return end(State::error, "no path controller follows the path");

  mission::Order order = maneuver_->update(situation);
  on_updated();
  tell(maneuver_->trouble());
  carry_out(std::move(order));
  if (!maneuver_ || now() < next_report_) return;
  next_report_ = now() + report_period;
  const auto left_s = maneuver_->time_left_s(situation);
  publish(imc::ManeuverControlState{State::executing,
                                    static_cast<std::uint16_t>(left_s ? std::clamp(*left_s, 0.0, 65534.0) : 0xFFFF)});
}

void ManeuverTask::carry_out(mission::Order order) {
  using Kind = mission::Order::Kind;
  if (order.kind == Kind::done) return end(State::done);
  if (order.kind == Kind::fail) {
    // The maneuver itself has given up, for example at its time-out. That will not pass, so the plan is not resumed.
    publish(imc::ForbidResumption{});
    return end(State::error, order.why);
  }
  if (order.kind == Kind::carry_on) return;
  if (order.kind == Kind::change_speed) return publish(imc::DesiredSpeed{order.path.speed, order.path.speed_units});
  has_arrived_ = false;
  if (order.kind == Kind::drift) {
    path_ref_.reset();
    return publish(imc::ControlLoops{.mask = steering_loops});
  }
  if (!path_ref_) {
    path_heard_at_ = now();
    publish(imc::ControlLoops{imc::ControlLoops::Enable::enable, steering_loops});
  }
  // The entity in the top byte keeps apart the paths of different maneuver tasks.
  path_ref_ = order.path.path_ref = std::uint32_t{entity()} << 24 | (++path_count_ & 0xFFFFFF);
  publish(order.path);
}

void ManeuverTask::tell(const std::string& trouble) {
  if (trouble == trouble_) return;
  // The runtime logs only a change of health, so a new reason within the same fault is logged here.
  if (!std::exchange(trouble_, trouble).empty() && !trouble.empty()) log_warning("{}", trouble);
  trouble.empty() ? report_ok() : report_fault("{}", trouble);
}

void ManeuverTask::end(State state, const std::string& info) {
  if (!maneuver_) return;
  maneuver_.reset();
  path_ref_.reset();
  cancel(timer_);
  tell({});
  publish(imc::ManeuverControlState{state, 0, info});
  on_ended(state == State::done);
}

}  // namespace lutra::kit
