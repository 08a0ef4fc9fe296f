#include "mission/plan_engine.hpp"

#include "base/error.hpp"
#include "control/helm_ranks.hpp"
#include "imc/msg/error_override.hpp"
#include "imc/msg/logging_control.hpp"
#include "imc/msg/pop_entity_parameters.hpp"
#include "imc/msg/power_channel_control.hpp"
#include "imc/msg/push_entity_parameters.hpp"
#include "imc/msg/set_entity_parameters.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/teleoperation.hpp"
#include "mission/energy.hpp"
#include "mission/maneuver_orders.hpp"
#include "mission/recovery_display.hpp"

namespace lutra::mission {
namespace {

using Command = imc::VehicleCommand::Command;
using Ending = imc::EndingCause;
using Mode = imc::VehicleState::OpMode;
using Op = imc::PlanControl::Op;

constexpr Duration answer_timeout = 5s;
constexpr Duration progress_period = 5s;
constexpr std::uint16_t unknown_eta = 0xFFFF;

bool starts_by_hand(const Plan& plan) { return plan.steps().front().maneuver.data.as<imc::Teleoperation>() != nullptr; }

bool has_flag(const imc::PlanControl& request, unsigned flag) { return (request.flags & flag) != 0; }

imc::LoggingControl new_log(const std::string& label) { return {imc::LoggingControl::Op::request_start, label}; }

}  // namespace

void PlanEngine::request(const imc::PlanControl& request, const imc::Message& message, const std::string& asker_label) {
  if (request.type != imc::PlanControl::Type::request) return;
  Request asked{request, message.header, message.origin.role, asker_label};
  if (asked.role != imc::Role::operator_ && helm.holder == asker_label) asked.rank = std::max(asked.rank, helm.rank);
  if (is_failsafes(asked)) asked.rank = imc::HelmRank::failsafe_return;
  if (request.op == Op::get) {
    return plan_ ? reply(asked, true, "OK", plan_->specification()) : reply(asked, false, "no plan is loaded");
  }
  // A request from the failsafes must not replace an operator's order that they had not yet heard of.
  const bool follows_operator =
      waiting_ ? waiting_->role == imc::Role::operator_ : operator_heard_at_ && now_ - *operator_heard_at_ < 1s;
  if (is_failsafes(asked) && follows_operator) return reply(asked, false, "an operator has just given an order");
  if (asked.role == imc::Role::operator_) operator_heard_at_ = now_;
  if (request.op == Op::stop) {
    const bool is_recovering = recovery.activity > imc::RecoveryState::Activity::warning || !recovery.mission.empty();
    // After any other ending the failsafes keep the boat from drifting far, and STOP ends that.
    const bool is_kept_near = helm.rank != imc::HelmRank::disarmed && progress_.ending != Ending::operator_;
    const bool has_work = is_running() || waiting_ || is_recovering || is_kept_near;
    reply(asked, has_work, has_work ? "stopped" : "no plan is running");
    return cancel(Ending::operator_, asker_label.empty() || request.info.empty() ? "it was stopped" : request.info);
  }
  if (request.op != Op::start && request.op != Op::load) return reply(asked, false, "the operation is unknown");

  give_up_waiting("a later request took its place");
  if (const auto* specification = request.arg.as<imc::PlanSpecification>()) return accept(asked, *specification);
  if (request.arg) return accept(asked, plan_of(request.plan_id, {request.arg}));
  fetch(asked);
}

bool PlanEngine::is_failsafes(const Request& request) const {
  return !request.asker_label.empty() && request.asker_label == failsafes_label;
}

template <class T>
PlanEngine::Services::Handler<T> PlanEngine::wait(const Request& request, Services::Handler<T> handler) {
  waiting_ = request;
  return [this, number = ++waits_, handler = std::move(handler)](const std::optional<T>& answer) {
    if (number == waits_ && std::exchange(waiting_, std::nullopt)) handler(answer);
  };
}

void PlanEngine::give_up_waiting(const std::string& why) {
  if (waiting_) reply(*std::exchange(waiting_, std::nullopt), false, why);
}

void PlanEngine::fetch(const Request& request) {
  services_.database({.op = imc::PlanDB::Op::get, .plan_id = request.body.plan_id},
                     wait<imc::PlanDB>(request, [this, request](const std::optional<imc::PlanDB>& stored) {
                       if (!stored) return reply(request, false, "the plan database does not answer");
                       const auto* specification = stored->arg.as<imc::PlanSpecification>();
                       specification != nullptr ? accept(request, *specification) : reply(request, false, stored->info);
                     }));
}

// A request that is refused leaves a running plan alone.
std::optional<Plan> PlanEngine::admit(const Request& request, const imc::PlanSpecification& specification) {
  std::optional<std::string> why;
  try {
    Plan plan{specification, abilities, position, utc_s};
    why = refusal(request, plan);
    if (!why) return plan;
  } catch (const InputError& error) {
    why = error.what();
  }
  reply(request, false, *why);
  return std::nullopt;
}

void PlanEngine::accept(const Request& request, const imc::PlanSpecification& specification) {
  std::optional<Plan> plan = admit(request, specification);
  if (!plan) return;
  if (request.body.op == Op::load) {
    plan_ = std::move(plan);
    store(request);
    return reply(request, true, "loaded", plan_->statistics(0, predict_energy_percent(*plan_)));
  }
  // What the failsafes resume has been checked before.
  if (is_failsafes(request)) return have_reviewed(request, specification);
  services_.try_out(specification, wait<std::string>(request, [=, this](const std::optional<std::string>& problem) {
                      problem ? reply(request, false, *problem) : have_reviewed(request, specification);
                    }));
}

void PlanEngine::have_reviewed(const Request& request, const imc::PlanSpecification& specification) {
  std::optional<Plan> plan = admit(request, specification);
  if (!plan) return;
  // Steering by hand needs no chart: it is how a boat without one gets home.
  if (!has_reviewer || (starts_by_hand(*plan) && plan->steps().size() == 1)) return start(request, *std::move(plan));
  using Verdict = imc::PlanReview::Op;
  const auto go_on = [=, this](const std::optional<imc::PlanReview>& verdict) {
    if (!verdict) return reply(request, false, "its check against the chart gives no answer");
    const auto* rerouted = verdict->op == Verdict::rerouted ? verdict->plan.as<imc::PlanSpecification>() : nullptr;
    if (verdict->op != Verdict::safe && rerouted == nullptr) return reply(request, false, verdict->info);
    // The vessel may have changed while it waited.
    auto admitted = admit(request, rerouted != nullptr ? *rerouted : specification);
    if (!admitted) return;
    if (rerouted != nullptr)
      outlet_.warn(fmt::format("the plan '{}' is rerouted: {}", rerouted->plan_id, verdict->info));
    start(request, *std::move(admitted));
  };
  // A resumed plan may always be rerouted, since no operator is there to draw a new way from where the boat has drifted
  // to.
  services_.review({is_failsafes(request) ? Verdict::request_detour : Verdict::request, 0, specification},
                   wait<imc::PlanReview>(request, go_on));
}

// The plan is stored only once the request has succeeded, since it replaces the stored plan of that name.
void PlanEngine::store(const Request& request) {
  const auto* plan = request.body.arg.as<imc::PlanSpecification>();
  if (plan == nullptr || plan->plan_id != request.body.plan_id || is_failsafes(request)) return;
  services_.database({.op = imc::PlanDB::Op::set, .plan_id = plan->plan_id, .arg = request.body.arg},
                     [](const auto&) {});
}

std::optional<std::string> PlanEngine::refusal(const Request& request, const Plan& plan) const {
  if (request.body.op == Op::load) return is_running() ? std::optional<std::string>{"a plan is running"} : std::nullopt;
  if (now_ < aborted_until_) return "the vessel has just been aborted";
  if (vehicle_.op_mode == Mode::external) return "another system controls the vessel";
  if (request.role != imc::Role::operator_) {
    if (helm.rank == imc::HelmRank::disarmed) return "the vessel is disarmed, and only an operator can arm it";
    const bool may_wait_for_guard = is_failsafes(request) && control::is_guard(helm.rank);
    if (helm.rank > imc::HelmRank::plan && helm.holder != request.asker_label && !may_wait_for_guard)
      return fmt::format("{} has the helm: {}", helm.holder, helm.reason);
  }
  const bool may_start_in_error =
      starts_by_hand(plan) || has_flag(request.body, imc::PlanControl::Flags::ignore_errors);
  const bool is_ready = vehicle_.op_mode != Mode::boot && vehicle_.error_count == 0;
  if (!is_ready && !may_start_in_error) return fmt::format("the vessel is not ready: {}", vehicle_.last_error);

  if (is_failsafes(request) || (starts_by_hand(plan) && plan.steps().size() == 1)) return std::nullopt;
  for (const imc::PlanBlock& block : blocks) {
    const bool is_overridden = block.yields == imc::Boolean::true_ && request.role == imc::Role::operator_ &&
                               has_flag(request.body, imc::PlanControl::Flags::ignore_errors);
    if (!block.reason.empty() && !is_overridden) return block.reason;
  }
  return std::nullopt;
}

std::optional<double> PlanEngine::predict_energy_percent(const Plan& plan) const {
  if (!settings.battery_wh || !plan.time_from_s(0)) return std::nullopt;
  double energy_j = 0;
  for (const Plan::Step& step : plan.steps()) {
    energy_j += *step.duration_s * sailing_w(abilities.speeds, abilities.speeds.to_rpm({step.speed_mps}));
  }
  return 100 * energy_j / 3600 / *settings.battery_wh;
}

void PlanEngine::start(const Request& request, Plan plan) {
  if (is_running())
    finish(request.rank > imc::HelmRank::plan ? Ending::failsafe : Ending::operator_, "another plan took its place",
           false);
  plan_ = std::move(plan);
  progress_ = {
      .plan_id = plan_->specification().plan_id,
      .rank = request.rank,
      .ignores_errors = static_cast<imc::Boolean>(has_flag(request.body, imc::PlanControl::Flags::ignore_errors))};
  started_by_ = request;
  may_arm_ = request.role == imc::Role::operator_;
  owes_reply_ = true;
  progress_percent_ = 0;
  outcome_ = imc::PlanControlState::LastOutcome::none;

  const imc::PlanSpecification& specification = plan_->specification();
  outlet_.send(new_log(specification.plan_id));
  outlet_.send(specification);
  outlet_.send(imc::ErrorOverride{progress_.ignores_errors});
  outlet_.info(fmt::format("starting the plan '{}'", specification.plan_id));
  if (const auto needed = predict_energy_percent(*plan_); needed && fuel_percent && *needed > *fuel_percent) {
    outlet_.warn(
        fmt::format("the plan needs about {:.0f} % of the batteries, and {:.0f} % is left", *needed, *fuel_percent));
  }
  run_actions(specification.start_actions);
  const bool calibrates =
      settings.calibrates && has_flag(request.body, imc::PlanControl::Flags::calibrate) && !starts_by_hand(*plan_);
  calibrates ? calibrate() : begin_step(0);
}

void PlanEngine::calibrate() {
  phase_ = Phase::calibrating;
  mark_step(0);
  calibration_ends_ = now_ + from_seconds(settings.calibration_s);
  imc::VehicleCommand command{.command = Command::start_calibration,
                              .calib_time = static_cast<std::uint16_t>(std::ceil(settings.calibration_s))};
  if (settings.keeps_station_while_calibrating && position) {
    command.maneuver = imc::StationKeeping{.lat = position->lat_rad,
                                           .lon = position->lon_rad,
                                           .radius = static_cast<float>(settings.station_radius_m),
                                           .speed = static_cast<float>(settings.station_rpm),
                                           .speed_units = imc::SpeedUnits::rpm};
  }
  order(std::move(command));
}

void PlanEngine::mark_step(std::size_t index) {
  const imc::PlanManeuver& step = plan_->steps()[index].maneuver;
  step_ = index;
  step_began_at_ = now_;
  waypoints_ = route_of(step.data).value_or(Route{}).waypoints;
  progress_.step_id = step.maneuver_id;
  progress_.step_time_left = -1;
  progress_.waypoints_passed = 0;
  progress_.is_resumable = static_cast<imc::Boolean>(step.data.as<imc::Teleoperation>() == nullptr);
}

void PlanEngine::hear(const imc::DesiredPath& leg) {
  const std::size_t next = progress_.waypoints_passed + 1;
  if (phase_ != Phase::executing || awaits_supervisor_ || next >= waypoints_.size()) return;
  if (waypoints_[next] != Position{leg.end_lat, leg.end_lon}) return;
  ++progress_.waypoints_passed;
  tell_progress();
}

void PlanEngine::tell_progress() {
  progress_told_at_ = now_;
  progress_.step_time = static_cast<float>(to_seconds(now_ - step_began_at_));
  outlet_.send(progress_);
}

void PlanEngine::begin_step(std::size_t index) {
  phase_ = Phase::executing;
  mark_step(index);
  const imc::PlanManeuver& step = plan_->steps()[index].maneuver;
  run_actions(step.start_actions);
  order({.command = Command::exec_maneuver, .maneuver = step.data});
}

void PlanEngine::end_step() {
  run_actions(plan_->steps()[step_].maneuver.end_actions);
  run_actions(plan_->steps()[step_].leaving_actions);
  if (const auto next = plan_->after(step_)) return begin_step(*next);
  finish(Ending::done, plan_->ends_in_error() ? "its last transition goes to _error_" : "done");
}

void PlanEngine::order(imc::VehicleCommand command) {
  awaits_supervisor_ = true;
  vehicle_.maneuver_eta = unknown_eta;
  vehicle_heard_at_ = now_;
  // Only the first order carries the operator's authority, so that no later one can arm the boat after an Abort.
  services_.supervisor(std::move(command), std::exchange(may_arm_, false) ? imc::Role::operator_ : imc::Role::onboard,
                       [this](const auto& answer) { hear_answer(answer); });
}

void PlanEngine::hear_answer(const std::optional<imc::VehicleCommand>& answer) {
  if (!std::exchange(awaits_supervisor_, false)) return;
  if (!answer) return finish(Ending::fault, "the supervisor does not answer");
  if (answer->type != imc::VehicleCommand::Type::success) return finish(Ending::fault, answer->info);
  tell_progress();
  if (!std::exchange(owes_reply_, false)) return;
  const double calibration_s = phase_ == Phase::calibrating ? settings.calibration_s : 0;
  const imc::PlanStatistics statistics = plan_->statistics(calibration_s, predict_energy_percent(*plan_));
  outlet_.send(statistics);
  store(started_by_);
  reply(started_by_, true, "started", statistics);
}

void PlanEngine::hear(const imc::VehicleState& state) {
  vehicle_ = state;
  vehicle_heard_at_ = now_;
  // Until the supervisor has answered, its state is still that of the step before.
  if (awaits_supervisor_) vehicle_.maneuver_eta = unknown_eta;
  if (!is_running() || awaits_supervisor_) return;
  if (state.op_mode != (phase_ == Phase::calibrating ? Mode::calibration : Mode::maneuver)) {
    return finish(Ending::fault, state.op_mode == Mode::error ? state.last_error : "the supervisor ended the maneuver");
  }
  if (state.maneuver_eta != unknown_eta) progress_.step_time_left = state.maneuver_eta;
  progress_percent_ = std::max<double>(progress_percent_, this->state().plan_progress);
  if (phase_ == Phase::executing && (state.flags & imc::VehicleState::Flags::maneuver_done) != 0) end_step();
}

void PlanEngine::hear(const imc::PlanInterruption& interruption) {
  if (is_running())
    finish(interruption.cause == Ending::none ? Ending::fault : interruption.cause, interruption.reason);
}

void PlanEngine::cancel(Ending cause, const std::string& why) {
  give_up_waiting(why);
  if (is_running()) return finish(cause, why);
  // A plan that waits to be resumed is over too.
  progress_.ending = cause;
  progress_.reason = why;
  if (cause == Ending::operator_) tell_progress();
}

void PlanEngine::abort() {
  aborted_until_ = now_ + abort_lasts;
  cancel(Ending::operator_, "it was aborted");
}

void PlanEngine::tick() {
  if (is_running() && now_ - vehicle_heard_at_ > answer_timeout)
    finish(Ending::fault, "the supervisor does not answer");
  if (is_running() && !owes_reply_ && now_ - progress_told_at_ >= progress_period) tell_progress();
  if (phase_ == Phase::calibrating && !awaits_supervisor_ && now_ >= calibration_ends_) begin_step(0);
}

void PlanEngine::finish(Ending cause, const std::string& why, bool stops_vessel) {
  using Outcome = imc::PlanControlState::LastOutcome;
  const bool succeeded = cause == Ending::done && !plan_->ends_in_error();
  // A plan whose asker is told that it was refused must not be resumed later.
  if (owes_reply_) forbid_resumption();
  progress_.ending = cause;
  progress_.reason = why;
  tell_progress();
  phase_ = Phase::idle;
  awaits_supervisor_ = false;
  outcome_ = succeeded ? Outcome::success : Outcome::failure;
  if (stops_vessel) outlet_.send(imc::VehicleCommand{.command = Command::stop_maneuver});
  run_actions(plan_->specification().end_actions);
  for (const std::string& label : std::exchange(pushed_entities_, {})) outlet_.send(imc::PopEntityParameters{label});

  const std::string& plan_id = plan_->specification().plan_id;
  if (succeeded) outlet_.info(fmt::format("the plan '{}' is done", plan_id));
  if (!succeeded && !owes_reply_) outlet_.warn(fmt::format("the plan '{}' has ended: {}", plan_id, why));
  if (succeeded || owes_reply_) reply(started_by_, succeeded, why);
  owes_reply_ = false;
  outlet_.send(state());
  if (stops_vessel) outlet_.send(new_log(""));
}

// A plan's action is published as if it came from the vessel itself, so only types that cannot steer the boat or pose
// as a sensor are allowed.
void PlanEngine::run_actions(const std::vector<imc::Any>& actions) {
  constexpr std::uint16_t first_user_message = 3000;
  for (const imc::Any& action : actions) {
    if (const auto* change = action.as<imc::SetEntityParameters>()) {
      if (pushed_entities_.insert(change->name).second) outlet_.send(imc::PushEntityParameters{change->name});
      outlet_.send(action);
    } else if (action.as<imc::PowerChannelControl>() != nullptr || (action && action.id() >= first_user_message)) {
      outlet_.send(action);
    } else {
      outlet_.warn(fmt::format("{} is left out: it cannot be a plan's action", action.name()));
    }
  }
}

void PlanEngine::reply(const Request& request, bool succeeded, const std::string& info, imc::Any arg) {
  using Type = imc::PlanControl::Type;
  if (!succeeded && request.body.op != Op::stop && request.body.op != Op::get)
    outlet_.warn(fmt::format("the plan '{}' is refused: {}", request.body.plan_id, info));
  outlet_.send(imc::PlanControl{.type = succeeded ? Type::success : Type::failure,
                                .op = request.body.op,
                                .request_id = request.body.request_id,
                                .plan_id = request.body.plan_id,
                                .arg = std::move(arg),
                                .info = info},
               imc::Sending::back_to(request.asker));
}

imc::PlanControlState PlanEngine::state() const {
  using State = imc::PlanControlState::State;
  const bool is_blocked =
      vehicle_.op_mode == Mode::boot || vehicle_.op_mode == Mode::error || vehicle_.op_mode == Mode::external;
  imc::PlanControlState state{.state = is_blocked ? State::blocked : State::ready,
                              .plan_id = plan_ ? plan_->specification().plan_id : "",
                              .plan_eta = -1,
                              .plan_progress = -1,
                              .man_type = imc::no_message,
                              .man_eta = -1,
                              .last_outcome = outcome_};
  if (const auto shown = is_running() ? std::nullopt : display_of(recovery.activity)) {
    state.state = State::executing;
    state.plan_id = shown->plan_id;
    state.man_type = shown->maneuver_type;
  }
  if (!is_running()) return state;

  std::optional<double> left_s = plan_->time_from_s(phase_ == Phase::executing ? step_ : 0);
  state.state = phase_ == Phase::calibrating || owes_reply_ ? State::initializing : State::executing;
  if (phase_ == Phase::executing) {
    const Plan::Step& step = plan_->steps()[step_];
    state.man_id = step.maneuver.maneuver_id;
    state.man_type = step.maneuver.data.id();
    if (vehicle_.maneuver_eta != unknown_eta) state.man_eta = vehicle_.maneuver_eta;
    if (left_s && state.man_eta >= 0) *left_s += state.man_eta - *step.duration_s;
  }
  if (!settings.computes_progress || !left_s) return state;
  state.plan_eta = static_cast<std::int32_t>(std::min(std::round(*left_s), 1e9));
  // The progress never falls, even if the boat drifts back.
  const double total_s = plan_->time_from_s(0).value_or(0);
  if (total_s > 0)
    state.plan_progress =
        static_cast<float>(std::max(progress_percent_, std::min(100 * (1 - *left_s / total_s), 100.0)));
  return state;
}

}  // namespace lutra::mission
