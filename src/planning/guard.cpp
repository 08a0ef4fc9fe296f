#include "planning/guard.hpp"

#include <utility>

#include <fmt/format.h>

#include "imc/msg/clearance.hpp"
#include "imc/msg/follow_reference.hpp"
#include "imc/msg/plan_control.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "imc/msg/vehicle_command.hpp"
#include "imc/positions.hpp"

namespace lutra::planning {
namespace {

using Mode = imc::VehicleState::OpMode;

constexpr Duration position_timeout = 1500ms;

}  // namespace

bool Guard::is_by_hand() const { return vehicle_.maneuver_type == imc::Teleoperation::message_id; }

bool Guard::is_steered_by_itself() const {
  return !is_by_hand() && (vehicle_.control_loops & (imc::CLoopsMask::path | imc::CLoopsMask::speed)) != 0;
}

void Guard::hear(const imc::VehicleState& state) { vehicle_ = state; }

void Guard::hear(const imc::HelmState& state) {
  is_armed_ = state.rank != imc::HelmRank::disarmed;
  is_giving_way_ = state.rank == imc::HelmRank::guard && !has_helm_;
  if (is_armed_) return;
  accept_present_place();
  let_go();
}

void Guard::hear(const imc::HelmClaim& claim, imc::EntityId claimant) {
  overriders_.erase(claimant);
  if (claim.overrides_guards == imc::Boolean::true_) overriders_.insert(claimant);
}

void Guard::hear(const imc::EstimatedState& state, Instant now) {
  const Position position = imc::position_of(state);
  if (!position.is_valid() || !std::isfinite(state.vx + state.vy + state.psi + state.r)) return;
  heard_at_ = now;
  position_ = pilot_->plane().to_point(position);
  is_covered_ = pilot_->covers(*position_);
  if (!is_armed_) return;
  if (!is_covered_ && is_steered_by_itself()) end_maneuver("the chart does not cover " + format_position(position));

  // A boat that the operator has brought to a quay must not be taken away again when the button is let go.
  if (!overriders_.empty()) accept_present_place();

  const double turned_rad = -pilot_->plane().convergence_rad(position);
  const auto alarm = lookout_.watch(
      {*position_, NorthEast{state.vx, state.vy}.rotated(turned_rad), state.psi + turned_rad, state.r}, is_by_hand());
  if (!alarm) return let_go();
  held_off_at_ = now;
  if (!std::exchange(has_helm_, true)) {
    const std::string why = fmt::format("unsafe water is {:.0f} m away, at {}", (alarm->danger - *position_).length(),
                                        pilot_->deep().name_of(alarm->danger));
    if (!holding_off_) holding_off_ = why;
    outlet_.send(imc::HelmClaim{imc::HelmRank::guard, why});
    // A maneuver that only drifts just now, or is overruled, has done nothing wrong, and goes on afterwards.
    if (is_steered_by_itself() && !is_giving_way_) end_maneuver(why);
  }
  outlet_.send(imc::ThrustDemand{imc::HelmRank::guard, static_cast<float>(alarm->thrust.port),
                                 static_cast<float>(alarm->thrust.starboard)});
}

void Guard::hear(const imc::DesiredPath& path) {
  const Position end{path.end_lat, path.end_lon};
  if (!position_ || !end.is_valid()) return;
  // A reviewed leg starts a little off its line, where the one before it was cut short.
  const bool is_reference =
      vehicle_.maneuver_type == imc::FollowReference::message_id || vehicle_.op_mode == Mode::external;
  const double margin_m = pilot_->rules().limits.margin_m;
  const double kept_m = is_reference ? margin_m : std::min(margin_m / 2, lookout_.settings.stop_margin_m);
  const Point goal = pilot_->plane().to_point(end);
  auto breach = pilot_->breach_from_boat(*position_, goal, kept_m, kept_m);
  if (!breach && pilot_->deep().outline().clearance_m(goal) < path.lradius + kept_m)
    breach = pilot_->deep().outline().nearest_edge(goal);
  if (breach)
    end_maneuver(fmt::format("the way to {} is unsafe at {}", format_position(end), pilot_->deep().name_of(*breach)));
}

void Guard::tick(Instant now) {
  if (now - heard_at_ > position_timeout) position_.reset();
  if (now - held_off_at_ > 45s || !is_armed_) holding_off_.reset();
  if (!position_) return let_go();
  if (!is_covered_) return;
  const Point to_edge = water().outline().nearest_edge(*position_) - *position_;
  const Rules& rules = pilot_->rules();
  const double bearing_rad =
      to_edge.bearing_rad() + pilot_->plane().convergence_rad(pilot_->plane().to_position(*position_));
  outlet_.send(imc::Clearance{static_cast<float>(water().outline().clearance_m(*position_)),
                              static_cast<float>(wrap_angle(bearing_rad)),
                              static_cast<float>(is_by_hand() ? rules.manual_depth_m : rules.limits.least_depth_m)});
}

std::optional<std::string> Guard::trouble() const {
  if (!position_) return "the position is not known";
  if (!is_covered_) return "the chart does not cover the boat's position";
  return holding_off_ ? std::optional{"holding off: " + *holding_off_} : std::nullopt;
}

void Guard::end_maneuver(const std::string& why) {
  if (vehicle_.op_mode == Mode::external) {
    outlet_.warn("external control is ended: " + why);
  } else {
    outlet_.send(imc::PlanControl{.op = imc::PlanControl::Op::stop, .info = why});
  }
  // A maneuver may also have been ordered without a plan.
  outlet_.send(imc::VehicleCommand{.command = imc::VehicleCommand::Command::stop_maneuver});
  vehicle_.control_loops = 0;
}

void Guard::let_go() {
  if (std::exchange(has_helm_, false)) outlet_.send(imc::HelmClaim{});
}

}  // namespace lutra::planning
