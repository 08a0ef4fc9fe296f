#include "scenario/promises/moment_recorder.hpp"

#include "config/value.hpp"
#include "imc/msg/abort.hpp"
#include "imc/msg/census.hpp"
#include "imc/msg/checklist_control.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/failsafe_state.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/helm_state.hpp"
#include "imc/msg/home_position.hpp"
#include "imc/msg/hunt.hpp"
#include "imc/msg/hunt_control.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/navigation_quality.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/plan_control_state.hpp"
#include "imc/msg/plan_generation.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/text_message.hpp"
#include "imc/msg/vehicle_command.hpp"
#include "imc/positions.hpp"
#include "mission/plan.hpp"
#include "storage/file.hpp"

namespace lutra::scenario {
namespace {

using Arming = Moment::Orders::Arming;

constexpr double longest_restart_s = 270;
// Sensor errors below these two do not count as faults.
constexpr double least_jump_m = 5;
constexpr double least_compass_error_rad = radians(10);

// Boats that are given one home stop at berths of their own, up to so far from it.
double berth_m(imc::SystemId id) { return 30.0 * (id % 8); }

bool is_endless(const imc::PlanSpecification* specification) {
  if (specification == nullptr) return false;
  try {
    return !mission::Plan{*specification, mission::Abilities::any(), std::nullopt}.time_from_s(0) &&
           std::ranges::any_of(specification->maneuvers, [](const imc::Any& step) {
             const auto route = mission::route_of(step.as<imc::PlanManeuver>()->data);
             return route && !route->waypoints.empty() && !route->stay_s;
           });
  } catch (const InputError&) {
    return false;
  }
}

// In the order of sailing. In a plan that loops they belong to no step, since none is ever left behind.
std::vector<PlanPlace> plan_places(const imc::PlanSpecification* specification, Position origin) {
  std::vector<PlanPlace> places;
  if (specification == nullptr) return places;
  storage::attempt([&] {
    const mission::Plan plan{*specification, mission::Abilities::any(), std::nullopt};
    const bool loops = plan.after(plan.steps().size() - 1).has_value();
    for (const mission::Plan::Step& step : plan.steps()) {
      std::ranges::copy(places_of_step(step.maneuver.data, loops ? "" : step.maneuver.maneuver_id, origin),
                        std::back_inserter(places));
    }
  });
  return places;
}

Moment::Estimate estimate_of(const imc::NavigationQuality& quality, Position origin) {
  const bool has_position = quality.position_source != imc::NavigationQuality::PositionSource::none;
  const bool has_heading = quality.heading_source != imc::NavigationQuality::HeadingSource::none;
  return {offset_between(origin, imc::position_of(quality)), quality.psi,
          has_position ? quality.position_doubt : HUGE_VAL, has_heading ? quality.heading_doubt : HUGE_VAL};
}

}  // namespace

MomentRecorder::MomentRecorder(SimulatedVessel& vessel, const world::Scheduler& scheduler, Position origin)
    : vessel_{vessel},
      scheduler_{scheduler},
      origin_{origin},
      navigation_tasks_{vessel.labels_of({"Sensors.GPS", "Navigation."})},
      control_tasks_{vessel.labels_of(
          {"Sensors.GPS", "Navigation.", "Actuators.Torqeedo", "Supervisors.Vehicle", "Supervisors.Failsafes"})},
      arms_after_restart_{to_lower(vessel.config().value("Supervisors.Vehicle", "Arm After Restart")) != "false"},
      boots_{vessel.injected().boots} {
  const auto key = [&](const char* name) { return vessel.config().value("Supervisors.Failsafes", name); };
  if (const std::string home = key("Home"); !home.empty()) {
    now_.orders.home_m = offset_between(origin, parse_position(home));
    now_.orders.berth_m = berth_m(vessel.id());
  }
  if (key("Low Energy - Action").empty() || to_lower(key("Low Energy - Action")) == "return")
    now_.orders.reserve = to_number(key("Low Energy - Reserve")).value_or(15) / 100;
  vessel.watch({imc::Abort::message_id, imc::PlanControl::message_id, imc::HomePosition::message_id,
                imc::VehicleCommand::message_id, imc::ChecklistControl::message_id, imc::TextMessage::message_id,
                imc::PlanGeneration::message_id, imc::HuntControl::message_id, imc::HelmState::message_id,
                imc::FailsafeState::message_id, imc::PlanControlState::message_id, imc::EstimatedState::message_id,
                imc::NavigationQuality::message_id},
               [this](const imc::Message& message) {
                 const imc::SystemId to = message.header.destination;
                 if (imc::is_one_system(to) && to != vessel_.id()) return;
                 message.origin.is_local() ? hear_report(message) : hear_order(message);
               });
}

void MomentRecorder::hear_order(const imc::Message& message) {
  const imc::Any& body = message.body;
  if (body.as<imc::Abort>() != nullptr) {
    give_up_arming(Arming::disarmed, "is disarmed by Abort");
  } else if (const auto* control = body.as<imc::PlanControl>()) {
    hear_plan_order(*control);
  } else if (const auto* home = body.as<imc::HomePosition>()) {
    if (home->op != imc::HomePosition::Op::set) return;
    now_.orders.home_m = offset_between(origin_, imc::position_of(*home));
    now_.orders.berth_m = berth_m(vessel_.id());
  } else if (body.as<imc::VehicleCommand>() != nullptr || body.as<imc::ChecklistControl>() != nullptr ||
             body.as<imc::TextMessage>() != nullptr || body.as<imc::PlanGeneration>() != nullptr ||
             body.as<imc::HuntControl>() != nullptr) {
    give_up_arming(Arming::either, "has an order that the judge does not follow");
  }
}

void MomentRecorder::hear_plan_order(const imc::PlanControl& order) {
  if (order.type != imc::PlanControl::Type::request) return;
  if (order.op == imc::PlanControl::Op::stop) {
    end_plan();
    is_stopped_ = true;
  }
  if (order.op != imc::PlanControl::Op::start) return;
  const bool is_forced =
      (static_cast<unsigned>(order.flags) & static_cast<unsigned>(imc::PlanControl::Flags::ignore_errors)) != 0;
  start_ = {order.plan_id, is_forced, is_endless(order.arg.as<imc::PlanSpecification>()),
            plan_places(order.arg.as<imc::PlanSpecification>(), origin_)};
  // The boat may refuse it.
  if (!now_.is_armed())
    now_.orders = {.arming = Arming::either,
                   .home_m = now_.orders.home_m,
                   .berth_m = now_.orders.berth_m,
                   .reserve = now_.orders.reserve};
}

void MomentRecorder::hear_report(const imc::Message& message) {
  Moment::Reports& said = now_.reports;
  if (const auto* quality = message.body.as<imc::NavigationQuality>()) {
    said.estimate = estimate_of(*quality, origin_);
    quality_at_s_ = estimate_at_s_ = time_s();
  } else if (const auto* state = message.body.as<imc::EstimatedState>()) {
    // If navigation publishes no NavigationQuality, its EstimatedState counts as claiming no error.
    if (time_s() < quality_at_s_ + 3) return;
    said.estimate = {offset_between(origin_, imc::position_of(*state)), state->psi};
    estimate_at_s_ = time_s();
  } else if (const auto* helm = message.body.as<imc::HelmState>()) {
    said.helm = helm->rank;
    said.helm_holder = helm->holder;
  } else if (const auto* failsafes = message.body.as<imc::FailsafeState>()) {
    said.doing = failsafes->doing;
    said.home_m.reset();
    if (failsafes->has_home == imc::Boolean::true_)
      said.home_m = offset_between(origin_, {failsafes->home_lat, failsafes->home_lon});
    failsafes_at_s_ = time_s();
  } else if (const auto* plan = message.body.as<imc::PlanControlState>()) {
    hear_plan_state(*plan);
  } else if (message.body.as<imc::Abort>() != nullptr) {
    hear_order(message);
  }
}

void MomentRecorder::hear_plan_state(const imc::PlanControlState& state) {
  using State = imc::PlanControlState::State;
  Moment::Orders& orders = now_.orders;
  const bool runs = state.state == State::executing || state.state == State::initializing;
  const bool ran_order = now_.reports.plan == orders.plan;
  const auto is_in = [&](std::uint16_t maneuver) {
    return state.state == State::executing && state.man_type == maneuver;
  };
  now_.reports.plan = runs ? state.plan_id : "";
  now_.reports.is_on_leg =
      is_in(imc::Goto::message_id) || is_in(imc::FollowPath::message_id) || is_in(imc::Rows::message_id);
  plan_at_s_ = time_s();

  if (start_ && runs && state.plan_id == start_->plan) {
    orders.arming = Arming::armed;
    orders.why_not_armed.clear();
    orders.plan = start_->plan;
    orders.is_forced = start_->is_forced;
    orders.is_teleoperated = is_stopped_ = false;
    if (!orders.home_m) orders.home_m = now_.place_m;
    is_plan_endless_ = start_->is_endless;
    plan_places_ = start_->places;
    start_.reset();
  }
  const bool runs_order = runs && state.plan_id == orders.plan;
  if (const auto step = std::ranges::find(plan_places_, state.man_id, &PlanPlace::step);
      runs_order && step != plan_places_.end())
    plan_places_.erase(plan_places_.begin(), step);
  if (runs_order) orders.is_teleoperated = is_in(imc::Teleoperation::message_id);
  if (runs_order && state.state == State::executing)
    orders.takes_turns = is_in(imc::Hunt::message_id) || is_in(imc::Census::message_id);
  orders.may_drift = is_stopped_ || (runs_order && is_in(imc::IdleManeuver::message_id));
  const bool says_done = !runs && ran_order && state.last_outcome == imc::PlanControlState::LastOutcome::success;
  if (says_done && !is_plan_endless_) end_plan();
}

void MomentRecorder::end_plan() {
  now_.orders.plan.clear();
  now_.orders.is_teleoperated = now_.orders.is_forced = false;
}

void MomentRecorder::give_up_arming(Arming arming, const std::string& why) {
  if (now_.is_armed()) now_.orders.why_not_armed = why;
  now_.orders.arming = arming;
  start_.reset();
  end_plan();
}

const Moment& MomentRecorder::look() {
  now_.time_s = time_s();
  now_.truth = vessel_.boat().truth();
  now_.place_m = offset_between(origin_, now_.truth.position());
  update_capabilities();
  follow_restart();
  forget_stale_reports();
  now_.orders.may_drift = now_.orders.may_drift || is_stopped_;
  now_.zones.bar_plan = std::ranges::any_of(plan_places_, [&](const PlanPlace& place) {
    return std::ranges::any_of(now_.zones.binding, [&](const ZoneOutline& zone) { return place.is_barred_by(zone); });
  });
  return now_;
}

void MomentRecorder::update_capabilities() {
  constexpr double hot_c = 80;
  constexpr double settling_s = 10;
  const world::Conditions& conditions = now_.truth.conditions;
  const auto& broken = vessel_.injected().broken_devices;
  const bool gives_fix = conditions.has_gnss && !broken.contains("gnss");
  const bool has_jumped = conditions.gnss_error_m.length() > least_jump_m;
  const bool is_compass_wrong = std::abs(conditions.compass_error_rad) > least_compass_error_rad;
  const bool has_rebooted = boots_ != vessel_.injected().boots;
  Moment::Capabilities& capabilities = now_.capabilities;
  capabilities.has_fix = gives_fix && !has_jumped;
  capabilities.has_heading = conditions.has_compass && !broken.contains("gnss") && !is_compass_wrong;
  capabilities.has_drive = conditions.motor_works[0] && conditions.motor_works[1] && !conditions.is_fouled[0] &&
                           !conditions.is_fouled[1] && conditions.motor_errors == std::array<std::uint16_t, 2>{} &&
                           !conditions.is_snagged && !broken.contains("torqeedo") && now_.truth.charge > 0;
  capabilities.has_control_tasks = vessel_.is_on() && !has_rebooted && !vessel_.is_any_down(control_tasks_);
  capabilities.is_heard = vessel_.has_radio() && (vessel_.shore() == nullptr ||
                                                  (vessel_.shore()->is_on() && vessel_.has_radio_to(*vessel_.shore())));
  capabilities.is_fault_free = broken.empty() && !vessel_.is_any_down() && vessel_.hears_operator() &&
                               !conditions.is_gnss_slow && conditions.battery_sag_v == 0 &&
                               conditions.motor_temperature_c < hot_c && !vessel_.is_disk_full() &&
                               vessel_.core_temperature_c() < hot_c;

  // The boat can detect a jump only by comparing with earlier fixes, and a wrong heading only by comparing with fixes.
  if (!gives_fix) lacked_fix_at_s_ = time_s();
  if (!vessel_.is_on() || has_rebooted || vessel_.is_any_down(navigation_tasks_)) lacked_navigation_at_s_ = time_s();
  const double blind_at_s = std::max(lacked_fix_at_s_, lacked_navigation_at_s_);
  if ((conditions.gnss_error_m - std::exchange(gnss_error_m_, conditions.gnss_error_m)).length() > least_jump_m)
    jumped_at_s_ = time_s();
  if (gives_fix && time_s() > blind_at_s + settling_s) had_fixes_at_s_ = time_s();
  // A jump that the boat has detected counts as known through a gap in the fixes, for as long as a restart may last.
  const bool is_unseen = time_s() < blind_at_s + settling_s && (jumped_at_s_ > had_fixes_at_s_ - settling_s ||
                                                                time_s() - had_fixes_at_s_ > longest_restart_s);
  capabilities.is_misled = has_jumped && (capabilities.is_misled || is_unseen);
  capabilities.has_unchecked_heading = is_compass_wrong && !gives_fix;
}

// A boat that was armed rearms after a restart if it gets a fix within five minutes and is over 20 m from home. Close
// to those limits, both outcomes are accepted.
void MomentRecorder::follow_restart() {
  constexpr double least_from_home_m = 30;
  constexpr double deciding_s = 20;
  const bool has_rebooted = std::exchange(boots_, vessel_.injected().boots) != vessel_.injected().boots;
  if (!vessel_.is_on() || has_rebooted) {
    if (!restarting_since_s_) restarting_since_s_ = time_s();
    if (now_.orders.is_teleoperated) end_plan();
    if (!vessel_.is_on()) now_.reports = {};
  }
  if (!restarting_since_s_) return;
  const double from_home_m = (now_.place_m - now_.orders.home_m.value_or(now_.place_m)).length();
  if (now_.is_armed() && !arms_after_restart_) give_up_arming(Arming::either, "may not arm itself after a restart");
  if (now_.is_armed() && time_s() > *restarting_since_s_ + longest_restart_s)
    give_up_arming(Arming::either, "has been off too long to arm itself");
  if (now_.is_armed() && from_home_m < least_from_home_m + now_.truth.conditions.gnss_error_m.length())
    give_up_arming(Arming::either, "restarts too near home to arm itself");
  if (!now_.capabilities.has_control_tasks || !now_.capabilities.has_fix) lacked_control_at_s_ = time_s();
  if (time_s() > lacked_control_at_s_ + deciding_s) restarting_since_s_.reset();
}

void MomentRecorder::forget_stale_reports() {
  Moment::Reports& said = now_.reports;
  if (time_s() > estimate_at_s_ + 3) said.estimate.reset();
  if (time_s() > failsafes_at_s_ + 12) said.doing.clear();
  if (time_s() > plan_at_s_ + 5) {
    said.plan.clear();
    said.is_on_leg = false;
  }
  said.is_holder_down = !said.helm_holder.empty() && vessel_.is_any_down({said.helm_holder});
}

}  // namespace lutra::scenario
