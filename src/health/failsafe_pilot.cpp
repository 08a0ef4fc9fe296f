#include "health/failsafe_pilot.hpp"

#include <fmt/format.h>

#include "imc/msg/goto.hpp"
#include "imc/msg/route_request.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/vehicle_command.hpp"

namespace lutra::health {
namespace {

using State = imc::PlanControlState::State;

constexpr Duration retry_period = 30s;
constexpr Duration answer_time = 10s;

// An operator's order that ends the failsafe may reach the engine first.
constexpr Duration grace_time = 1500ms;

}  // namespace

bool FailsafePilot::is_plan_running() const {
  return plan_.state == State::initializing || plan_.state == State::executing;
}

bool FailsafePilot::is_by_hand() const { return plan_.man_type == imc::Teleoperation::message_id; }

bool FailsafePilot::has_helm() const { return helm_.rank == imc::HelmRank::failsafe_return && helm_.holder == label_; }

void FailsafePilot::steer(const Order& order, Instant now) {
  const bool is_new = order.action != order_.action || order.must_drift != order_.must_drift || phase_ == Phase::idle;
  order_ = order;
  if (!is_armed() || order.action <= Action::warn) {
    phase_ = Phase::idle;
    return claim(imc::HelmRank::nobody);
  }
  if (is_new) {
    is_home_ = false;
    wait(now);
  }
  if (phase_ == Phase::done) return claim(imc::HelmRank::nobody);
  claim(order.action == Action::stop ? imc::HelmRank::failsafe_stop : imc::HelmRank::failsafe_return);

  if (is_by_hand()) {
    if (order.ends_teleoperation) end_plan();
    is_home_ = false;
    return wait(now);
  }
  // A plan that was only held back would set off again by itself when the trouble has passed.
  if (order.action == Action::stop || order.must_drift) end_plan();
  if (order.action == Action::stop) return;
  const bool is_off_course = leg_ == Leg::station && order.action == Action::return_ && !is_home_;
  if (now >= next_try_ && has_helm() && (phase_ != Phase::running || is_off_course)) begin(now);
}

void FailsafePilot::claim(imc::HelmRank rank) {
  const std::string reason = rank == imc::HelmRank::nobody ? "" : order_.reason;
  if (rank != claim_.rank || reason != claim_.reason) outlet_.send(claim_ = {rank, reason});
}

void FailsafePilot::begin(Instant now) {
  // A maneuver may also have been ordered without a plan, or by another system.
  if (!is_plan_running()) outlet_.send(imc::VehicleCommand{.command = imc::VehicleCommand::Command::stop_maneuver});
  if (order_.must_drift) return wait(now + grace_time);
  if (order_.action == Action::hold) return keep_station(now);
  if (order_.action == Action::plan) return start(Leg::stored_plan, {}, now);
  leg_ = Leg::way_home;
  if (!home) return fall_back("no home is known", now);
  const auto rpm = static_cast<float>(return_rpm);
  if (!has_planner) {
    return start(
        Leg::way_home,
        imc::Goto{.lat = home->lat_rad, .lon = home->lon_rad, .speed = rpm, .speed_units = imc::SpeedUnits::rpm}, now);
  }
  phase_ = Phase::routing;
  next_try_ = now + answer_time;
  outlet_.send(imc::RouteRequest{++request_id_, std::string{return_plan}, home->lat_rad, home->lon_rad, rpm,
                                 imc::SpeedUnits::rpm});
}

void FailsafePilot::hear(const imc::RouteReply& route, Instant now) {
  if (phase_ != Phase::routing || route.request_id != request_id_) return;
  route.plan ? start(Leg::way_home, route.plan, now) : fall_back("there is no way home: " + route.info, now);
}

void FailsafePilot::start(Leg leg, imc::Any plan, Instant now) {
  leg_ = leg;
  phase_ = Phase::starting;
  next_try_ = now + retry_period;
  plan_id_ = order_.action == Action::plan ? order_.plan_id : leg == Leg::way_home ? return_plan : hold_plan;
  outlet_.send(imc::PlanControl{.op = imc::PlanControl::Op::start,
                                .request_id = ++request_id_,
                                .plan_id = plan_id_,
                                .flags = imc::PlanControl::Flags::ignore_errors,
                                .arg = std::move(plan)});
}

void FailsafePilot::keep_station(Instant now) {
  const auto place = is_home_ ? home : order_.hold_place ? order_.hold_place : position;
  leg_ = Leg::station;
  if (!place || order_.hold_speed_mps <= 0) {
    end_plan();
    return wait(now + retry_period);
  }
  start(Leg::station,
        imc::StationKeeping{.lat = place->lat_rad,
                            .lon = place->lon_rad,
                            .radius = hold_radius_m,
                            .speed = static_cast<float>(order_.hold_speed_mps)},
        now);
}

void FailsafePilot::fall_back(const std::string& why, Instant now) {
  const bool can_hold = leg_ != Leg::station && order_.hold_speed_mps > 0;
  outlet_.warn(fmt::format("{} instead: {}", can_hold ? "keeping station" : "drifting", why));
  if (can_hold) return keep_station(now);
  end_plan();
  wait(now + retry_period);
}

void FailsafePilot::hear(const imc::PlanControl& reply, Instant now) {
  using Type = imc::PlanControl::Type;
  if (phase_ != Phase::starting || reply.request_id != request_id_ || reply.op != imc::PlanControl::Op::start) return;
  if (reply.type == Type::success) phase_ = Phase::running;
  if (reply.type == Type::failure) fall_back(reply.info, now);
}

void FailsafePilot::hear(const imc::PlanControlState& state, Instant now) {
  plan_ = state;
  if (phase_ == Phase::waiting && is_plan_running()) next_try_ = std::min(next_try_, now + grace_time);
  if (phase_ != Phase::running || (is_plan_running() && state.plan_id == plan_id_)) return;
  const bool has_arrived = !is_plan_running() && state.last_outcome == imc::PlanControlState::LastOutcome::success;
  is_home_ = has_arrived && leg_ == Leg::way_home;
  if (is_home_) {
    outlet_.info("the boat is home");
    keep_station(now);
  } else if (has_arrived) {
    phase_ = Phase::done;
  } else {
    wait(now + (is_plan_running() ? grace_time : retry_period));
  }
}

void FailsafePilot::wait(Instant until) {
  phase_ = Phase::waiting;
  next_try_ = until;
}

void FailsafePilot::end_plan() {
  if (!is_plan_running()) return;
  outlet_.send(imc::PlanControl{.op = imc::PlanControl::Op::stop, .info = order_.reason});
  plan_.state = State::ready;
}

std::string FailsafePilot::doing() const {
  if (phase_ == Phase::idle) return {};
  if (order_.action == Action::stop) return "the thrust is stopped";
  if (is_by_hand()) return "the operator steers";
  if (phase_ == Phase::waiting && !has_helm()) return "asking for the helm";
  if (phase_ == Phase::waiting || phase_ == Phase::done) return is_home_ ? "drifting at home" : "drifting";
  if (leg_ == Leg::station) return is_home_ ? "keeping station at home" : "keeping station";
  return leg_ == Leg::way_home ? "returning home" : fmt::format("sailing the plan '{}'", plan_id_);
}

}  // namespace lutra::health
