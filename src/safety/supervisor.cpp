#include "safety/supervisor.hpp"

#include <fmt/format.h>

#include "imc/msg/calibration.hpp"
#include "imc/msg/stop_maneuver.hpp"
#include "imc/msg/teleoperation.hpp"
#include "mission/maneuver_orders.hpp"
#include "mission/recovery_display.hpp"

namespace lutra::safety {
namespace {

using Command = imc::VehicleCommand::Command;
using Reply = imc::VehicleCommand::Type;

// Long enough for a console to show it.
constexpr Duration error_shown_for = 1s;
constexpr Duration report_timeout = 5s;

bool is_by_hand(const imc::Any& maneuver) { return maneuver.as<imc::Teleoperation>() != nullptr; }

}  // namespace

void Supervisor::set_time(Instant now, double wall_time_s) {
  now_ = now;
  wall_time_s_ = wall_time_s;
}

void Supervisor::command(const imc::VehicleCommand& command, const imc::Message& request, bool ignores_errors) {
  if (command.type != Reply::request) return;
  answer(Reply::failure, "a later command took its place");
  pending_ = {command, request.header, ignores_errors};
  arms_on_start_ = false;
  if (command.command == Command::stop_maneuver || command.command == Command::stop_calibration) {
    answer(Reply::success, "stopped");
    return stop();
  }
  if (const auto why = refusal(command, request.origin.role)) return answer(Reply::failure, *why);
  if (!helm_.is_armed() && !may_arm()) return answer(Reply::failure, "the vessel is getting a new set-up");

  arms_on_start_ = request.origin.role == imc::Role::operator_;
  if (phase_ == Phase::none || phase_ == Phase::done) return begin_pending();
  // The old maneuver has to say that it has ended, or its last report could be taken for the new one's.
  if (phase_ != Phase::stopping) outlet_.send(imc::StopManeuver{});
  enter(Phase::stopping);
}

std::optional<std::string> Supervisor::refusal(const imc::VehicleCommand& command, imc::Role role) const {
  if (command.command == Command::exec_maneuver && !command.maneuver) return "the command holds no maneuver";
  if (aborted_at_ && now_ - *aborted_at_ < mission::abort_lasts) return "the vessel has just been aborted";
  if (mode_ == Mode::external) return "another system controls the vessel";
  if (!helm_.is_armed() && role != imc::Role::operator_)
    return "the vessel is disarmed, and only an operator can arm it";
  return blocking_error(pending_->ignores_errors, is_by_hand(command.maneuver));
}

std::optional<std::string> Supervisor::blocking_error(bool ignores_errors, bool is_by_hand) const {
  // Steering by hand is how a boat with a broken sensor gets home.
  if (is_by_hand) return std::nullopt;
  if (!monitor_heard_at_ || now_ - *monitor_heard_at_ > report_timeout) return "the entity monitor is silent";
  if (!ignores_errors) return errors_.empty() ? std::nullopt : std::optional{monitor_error_};
  for (const std::string& label : errors_) {
    if (contains(settings.vital_entities, label)) return fmt::format("the vital entity {} is in error", label);
  }
  return std::nullopt;
}

void Supervisor::begin_pending() {
  const imc::VehicleCommand command = pending_->command;
  const bool calibrates = command.command == Command::start_calibration;
  const bool follows_on = phase_ == Phase::done && !is_by_hand(maneuver_) && !is_by_hand(command.maneuver);
  // The loops stay on between the legs of a plan, so that the thrust does not dip.
  if (!follows_on && loops_ != 0) outlet_.send(imc::ControlLoops{.mask = imc::CLoopsMask::all});
  mode_ = calibrates ? Mode::calibration : Mode::maneuver;
  maneuver_ = command.maneuver;
  helm_.change_maneuver(is_by_hand(maneuver_));
  ignores_errors_ = pending_->ignores_errors;
  maneuver_start_s_ = wall_time_s_;
  eta_s_ = 0xFFFF;
  if (calibrates) {
    calibration_ends_ = now_ + std::chrono::seconds{command.calib_time};
    outlet_.send(imc::Calibration{command.calib_time});
  }
  if (!maneuver_) {
    helm_.claim(label_, {});
    enter(Phase::none);
    return answer(Reply::success, "calibrating");
  }
  helm_.claim(label_, {is_by_hand(maneuver_) ? imc::HelmRank::operator_ : imc::HelmRank::plan,
                       is_by_hand(maneuver_) ? "an operator steers" : "a plan is running"});
  enter(Phase::starting);
  outlet_.send(maneuver_);
}

void Supervisor::hear(const imc::ManeuverControlState& report) {
  using State = imc::ManeuverControlState::State;
  if (phase_ == Phase::stopping) {
    if (report.state != State::executing && pending_) begin_pending();
    return;
  }
  if ((phase_ != Phase::starting && phase_ != Phase::running) || report.state == State::stopped) return;
  if (report.state == State::error) return fail(fmt::format("{}: {}", maneuver_.name(), report.info));
  if (phase_ == Phase::starting) answer(Reply::success, "started");
  eta_s_ = report.eta;
  enter(report.state == State::done ? Phase::done : Phase::running);
}

void Supervisor::hear(const imc::EntityMonitoringState& report) {
  errors_ = split(report.enames + "," + report.cnames);
  monitor_error_ = report.last_error;
  monitor_heard_at_ = now_;
  tick();
}

void Supervisor::hear(const imc::ControlLoops& loops, const imc::Origin& origin) {
  const bool enables = loops.enable == imc::ControlLoops::Enable::enable;
  if (origin.is_local()) {
    loops_ = enables ? loops_ | loops.mask : loops_ & ~loops.mask;
  } else if (!enables) {
    if (mode_ == Mode::external) stop();
  } else if (settings.allows_external_control && mode_ == Mode::service && helm_.is_armed()) {
    mode_ = Mode::external;
    ignores_errors_ = false;
    helm_.claim(label_, {imc::HelmRank::plan, "another system steers"});
    outlet_.send(loops);
  } else if (mode_ != Mode::external) {
    outlet_.warn("external control is refused: it must be allowed, and the vessel armed and idle");
  }
}

void Supervisor::abort(const std::string& who) {
  const std::string reason = "aborted by " + who;
  helm_.disarm(reason);
  aborted_at_ = now_;
  fail(reason);
}

bool Supervisor::rearm() {
  if (helm_.is_armed() || aborted_at_ || !may_arm()) return false;
  helm_.arm();
  return true;
}

void Supervisor::stop() {
  answer(Reply::failure, "stopped before it had started");
  outlet_.send(imc::StopManeuver{});
  outlet_.send(imc::ControlLoops{.mask = imc::CLoopsMask::all});
  helm_.claim(label_, {});
  helm_.change_maneuver(false);
  maneuver_ = {};
  enter(Phase::none);
  if (is_busy()) mode_ = Mode::service;
}

void Supervisor::tick() {
  if (!is_busy()) {
    const auto error = blocking_error(false, false);
    if (error && mode_ == Mode::service) return fail(*error);
    if (error && mode_ == Mode::boot) last_error_ = "waiting for " + *error;
    if (!error && mode_ == Mode::boot) last_error_.clear();
    if (!error && now_ >= error_shown_until_) mode_ = Mode::service;
    return;
  }
  // While one maneuver gives way to another, it is the new one that must be safe.
  const bool is_changing = phase_ == Phase::stopping && pending_;
  if (const auto error = is_changing ? std::nullopt : blocking_error(ignores_errors_, is_by_hand(maneuver_)))
    return fail(*error);

  const bool is_overdue = to_seconds(now_ - phase_since_) > settings.handling_timeout_s;
  if (phase_ == Phase::starting && is_overdue) return fail(fmt::format("no task started the {}", maneuver_.name()));
  if (phase_ == Phase::stopping && is_overdue) return fail(fmt::format("the {} did not stop", maneuver_.name()));
  if (phase_ == Phase::running && now_ - phase_since_ > report_timeout)
    return fail(fmt::format("the {} has fallen silent", maneuver_.name()));
  if ((phase_ == Phase::done && is_overdue) ||
      (mode_ == Mode::calibration && now_ > calibration_ends_ + report_timeout))
    stop();
}

imc::VehicleState Supervisor::state(imc::RecoveryState::Activity recovery) const {
  const auto shown = mode_ == Mode::service && helm_.is_armed() ? mission::display_of(recovery) : std::nullopt;
  return {.op_mode = shown ? Mode::maneuver : mode_,
          .error_count = static_cast<std::uint8_t>(errors_.size()),
          .error_ents = join(errors_, ","),
          .maneuver_type = shown ? shown->maneuver_type : maneuver_.id(),
          .maneuver_stime = maneuver_ ? maneuver_start_s_ : -1,
          .maneuver_eta = maneuver_ ? eta_s_ : std::uint16_t{0xFFFF},
          .control_loops = loops_,
          .flags = phase_ == Phase::done ? imc::VehicleState::Flags::maneuver_done : std::uint8_t{},
          .last_error = last_error_,
          .last_error_time = last_error_time_s_};
}

void Supervisor::answer(Reply type, const std::string& info) {
  if (!pending_) return;
  // The boat is armed only now, so that a refused order leaves a disarmed boat disarmed.
  if (type == Reply::success && arms_on_start_) helm_.arm();
  const auto [command, asker, ignores_errors] = *std::exchange(pending_, std::nullopt);
  outlet_.send(
      imc::VehicleCommand{.type = type, .request_id = command.request_id, .command = command.command, .info = info},
      imc::Sending::back_to(asker));
}

void Supervisor::fail(const std::string& why) {
  outlet_.warn(why);
  last_error_ = why;
  last_error_time_s_ = wall_time_s_;
  answer(Reply::failure, why);
  stop();
  mode_ = Mode::error;
  error_shown_until_ = now_ + error_shown_for;
}

void Supervisor::enter(Phase phase) {
  phase_ = phase;
  phase_since_ = now_;
}

}  // namespace lutra::safety
