#include "mission/lost_comms.hpp"

#include <fmt/format.h>

#include "imc/msg/helm_claim.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/teleoperation.hpp"

namespace lutra::mission {
namespace {

using State = imc::PlanControlState::State;
using Outcome = imc::PlanControlState::LastOutcome;

constexpr Duration retry_period = 30s;

}  // namespace

// The plan goes on when the link is back: the operator decides what comes next.
void LostComms::hear_console(Instant now) {
  heard_at_ = now;
  enter(Phase::watching);
}

void LostComms::hear(const imc::PlanControlState& state) {
  plan_ = state;
  if (phase_ != Phase::running || (is_plan_running() && state.plan_id == settings.plan_id)) return;
  refusal_ = "it did not finish";
  enter(state.last_outcome == Outcome::success ? Phase::done : Phase::refused);
}

void LostComms::hear(const imc::PlanControl& reply, Instant now) {
  if (phase_ != Phase::starting || reply.type == imc::PlanControl::Type::request) return;
  if (reply.op != imc::PlanControl::Op::start) return;
  if (reply.type == imc::PlanControl::Type::failure && !is_holding_ && settings.hold_speed_mps > 0 && position) {
    constexpr float hold_radius_m = 15;
    outlet_.warn("keeping station instead");
    return start_plan(imc::StationKeeping{.lat = position->lat_rad,
                                          .lon = position->lon_rad,
                                          .radius = hold_radius_m,
                                          .speed = static_cast<float>(settings.hold_speed_mps)});
  }
  refusal_ = reply.info;
  retry_at_ = now + retry_period;
  enter(reply.type == imc::PlanControl::Type::success ? Phase::running : Phase::refused);
}

void LostComms::tick(Instant now) {
  const bool may_ask =
      phase_ == Phase::watching || ((phase_ == Phase::refused || phase_ == Phase::starting) && now >= retry_at_);
  const double patience_s = settings.timeout_s + (is_mesh_healing ? settings.healer_time_s : 0);
  if (may_ask && to_seconds(now - heard_at_) >= patience_s && should_act()) enter(Phase::asking_for_helm);
  if (phase_ != Phase::asking_for_helm) return;
  if (!should_act()) return enter(Phase::watching);

  if (helm_.holder == label_) {
    enter(Phase::starting);
    retry_at_ = now + retry_period;
    start_plan({});
  } else if (plan_.man_type == imc::Teleoperation::message_id) {
    // The operator's hand outranks this failsafe, but nobody is there any more.
    outlet_.send(imc::PlanControl{.op = imc::PlanControl::Op::stop});
  }
}

std::optional<std::string> LostComms::trouble() const {
  if (phase_ == Phase::watching) return std::nullopt;
  if (phase_ == Phase::refused)
    return fmt::format("no console, and the plan '{}' failed: {}", settings.plan_id, refusal_);
  return fmt::format("no console for {} s", settings.timeout_s);
}

bool LostComms::is_plan_running() const {
  return plan_.state == State::initializing || plan_.state == State::executing;
}

bool LostComms::should_act() const {
  if (helm_.rank == imc::HelmRank::disarmed) return false;
  // Teleoperation never ends by itself, so without a console it is as good as idle, and a bad outcome.
  if (plan_.man_type == imc::Teleoperation::message_id) return true;
  if (is_plan_running() && (settings.requires_idle || plan_.plan_id == settings.plan_id)) return false;
  return !settings.requires_bad_outcome || plan_.last_outcome == Outcome::failure;
}

void LostComms::start_plan(imc::Any maneuver) {
  is_holding_ = static_cast<bool>(maneuver);
  outlet_.send(imc::PlanControl{.op = imc::PlanControl::Op::start,
                                .plan_id = settings.plan_id,
                                .flags = imc::PlanControl::Flags::ignore_errors,
                                .arg = std::move(maneuver)});
}

void LostComms::enter(Phase phase) {
  const auto claims = [](Phase some) {
    return some == Phase::asking_for_helm || some == Phase::starting || some == Phase::running;
  };
  if (claims(phase) != claims(phase_)) {
    outlet_.send(
        imc::HelmClaim{claims(phase) ? imc::HelmRank::failsafe_return : imc::HelmRank::nobody, "no console is heard"});
  }
  phase_ = phase;
}

}  // namespace lutra::mission
