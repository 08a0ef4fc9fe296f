#include "routing/grounding_guard.hpp"

#include <utility>

#include <fmt/format.h>

#include "imc/msg/clearance.hpp"
#include "imc/msg/device_state.hpp"
#include "imc/msg/follow_reference.hpp"
#include "imc/msg/helm_claim.hpp"
#include "imc/msg/plan_interruption.hpp"
#include "imc/msg/teleoperation.hpp"
#include "imc/msg/thrust_demand.hpp"
#include "imc/positions.hpp"

namespace lutra::routing {
namespace {

using imc::HelmRank;
using Mode = imc::VehicleState::OpMode;
using PositionSource = imc::NavigationQuality::PositionSource;

constexpr Duration position_timeout = 1500ms;
constexpr Duration quality_timeout = 3s;

// A maneuver that gets the helm back from the collision guard needs this long to turn back to its path.
constexpr Duration turning_back_time = 10s;

// The stop margin already covers this much position error.
constexpr double usual_doubt_m = 2.5;
constexpr double shoal_radius_m = 10;
constexpr double moving_mps = 0.3;

// Empty for a lost echo, and for a sensor that does not look down.
std::optional<double> depth_of(const imc::Distance& range) {
  if (range.validity != imc::Distance::Validity::valid || !std::isfinite(range.value) || range.value <= 0)
    return std::nullopt;
  const auto* mount = range.location.empty() ? nullptr : range.location.front().as<imc::DeviceState>();
  if (mount == nullptr) return range.value;
  const double downward = -std::sin(mount->theta);
  return downward > 0.8 && std::isfinite(mount->z) ? std::optional{mount->z + range.value * downward} : std::nullopt;
}

const chart::Outline* pointer_to(const std::optional<chart::Outline>& outline) { return outline ? &*outline : nullptr; }

}  // namespace

void GroundingGuard::set_chart(std::shared_ptr<const RoutePlanner> planner) {
  const bool had_planner = std::exchange(planner_, std::move(planner)) != nullptr;
  if (planner_ && (!had_planner || planner_->plane().origin != plane_.origin)) set_plane(planner_->plane());
  monitor_.accept_new_zones();
  zones_changed_at_ = heard_at_;
}

void GroundingGuard::set_plane(const chart::Plane& plane) {
  plane_ = plane;
  motion_.reset();
  sounder_ = {};
  backtrack_ = {};
  outline_shoals();
}

bool GroundingGuard::is_by_hand() const {
  return vehicle_.maneuver_type == imc::Teleoperation::message_id && helm_ != HelmRank::failsafe_return;
}

bool GroundingGuard::runs_maneuver() const {
  return !is_by_hand() && (vehicle_.control_loops & (imc::CLoopsMask::path | imc::CLoopsMask::speed)) != 0;
}

bool GroundingGuard::is_under_way() const { return runs_maneuver() || helm_ == HelmRank::failsafe_return; }

bool GroundingGuard::is_left_alone() const {
  return helm_ == HelmRank::disarmed || helm_ == HelmRank::operator_override;
}

bool GroundingGuard::has_heading() const {
  return !quality_ || (quality_->heading_source != imc::NavigationQuality::HeadingSource::none &&
                       quality_->heading_doubt < radians(60));
}

const NavigableWater* GroundingGuard::water() const {
  if (!planner_ || !planner_->has_chart() || !motion_ || !is_covered_) return nullptr;
  return is_by_hand() ? &planner_->afloat() : &planner_->charted().deep();
}

void GroundingGuard::hear(const imc::VehicleState& state) {
  // While this guard has the helm, HelmState does not show that an operator has started to steer.
  const bool is_new = std::exchange(vehicle_, state).maneuver_type != state.maneuver_type;
  if (has_helm_ && is_new && state.maneuver_type == imc::Teleoperation::message_id) helm_ = HelmRank::operator_;
}

void GroundingGuard::hear(const imc::HelmState& state) {
  if (state.rank != HelmRank::disarmed && std::exchange(is_rearming_, false)) sounder_.forget_harbours();
  if (state.rank != HelmRank::guard) helm_ = state.rank;
  if (!is_left_alone()) return;
  accept_present_place();
  backtrack_.end();
  release_helm();
}

void GroundingGuard::hear(const imc::NavigationQuality& quality, Instant now) {
  quality_ = quality;
  quality_at_ = now;
  if (quality.position_source == PositionSource::reckoned)
    update(imc::position_of(quality), {quality.vx, quality.vy}, quality.psi, quality.r, now);
}

void GroundingGuard::hear(const imc::EstimatedState& state, Instant now) {
  if (now - quality_at_ > quality_timeout) quality_.reset();
  update(imc::position_of(state), {state.vx, state.vy}, state.psi, state.r, now);
}

void GroundingGuard::update(Position position, NorthEast velocity_mps, double heading_rad, double turn_rate_radps,
                            Instant now) {
  if (!position.is_valid() || !std::isfinite(velocity_mps.length() + heading_rad + turn_rate_radps)) return;
  if (!planner_ && plane_.to_point(position).length() > chart::Plane::reach_m / 2) set_plane({position});
  const double turned_rad = -plane_.convergence_rad(position);
  ClearanceMonitor::Situation situation{.motion = {plane_.to_point(position), velocity_mps.rotated(turned_rad),
                                                   heading_rad + turned_rad, turn_rate_radps},
                                        .is_by_hand = is_by_hand(),
                                        .is_adrift = !is_by_hand() && !is_under_way()};
  if (quality_ && std::isfinite(quality_->position_doubt)) {
    situation.motion.drift_mps = NorthEast{quality_->drift_north, quality_->drift_east}.rotated(turned_rad);
    situation.jump_m = NorthEast{quality_->jump_north, quality_->jump_east}.rotated(turned_rad);
    situation.doubt_m = std::max(0.0, quality_->position_doubt - situation.jump_m.length() - usual_doubt_m);
  }
  motion_ = situation.motion;
  heard_at_ = now;
  if (helm_ == HelmRank::collision_guard) excused_until_ = now + turning_back_time;
  is_covered_ = planner_ && planner_->covers(situation.motion.position);
  if (!backtrack_.danger()) backtrack_.note(situation.motion.position);
  // The monitor is not updated while disarmed or overridden. So a boat that the operator has brought to a quay is left
  // there when the override ends.
  if (is_left_alone()) return;
  if (planner_ && !is_covered_ && runs_maneuver())
    end_maneuver("the chart does not cover " + format_position(position));
  const auto danger = find_danger(situation, now);
  danger ? hold_off(*danger, situation.motion, now) : release_helm();
}

std::optional<GroundingGuard::Danger> GroundingGuard::find_danger(ClearanceMonitor::Situation situation, Instant now) {
  const auto shoal = backtrack_.danger();
  const auto way_back_rad = backtrack_.bearing_rad(situation.motion, now);
  if (shoal && !way_back_rad) end_backtrack();
  if (planner_ && planner_->zones() != nullptr)
    situation.areas[ClearanceMonitor::permitted] = &planner_->zones()->permitted();
  if (planner_ && planner_->has_chart()) {
    situation.areas[ClearanceMonitor::wet] = &planner_->wet().outline();
    situation.areas[ClearanceMonitor::afloat] = &planner_->afloat().outline();
    situation.areas[ClearanceMonitor::deep] = &planner_->charted().deep().outline();
  }
  if (!way_back_rad) {
    situation.areas[ClearanceMonitor::sounded_afloat] = pointer_to(sounded_afloat_);
    situation.areas[ClearanceMonitor::sounded_deep] = pointer_to(sounded_deep_);
  }
  if (const auto alarm = monitor_.update(situation)) {
    return Danger{alarm->is_of_jump ? alarm->danger - situation.jump_m : alarm->danger, alarm->way_out_rad,
                  fmt::format("{} is {:.0f} m away{}, at {}", name_of(*alarm), alarm->distance_m,
                              alarm->is_of_jump ? " if the fixes are right" : "",
                              format_position(plane_.to_position(alarm->danger)))};
  }
  if (!shoal || !way_back_rad) return std::nullopt;
  return Danger{
      *shoal, *way_back_rad,
      fmt::format("the echo sounder finds shallow water at {}", format_position(imc::position_of(newest_shoal_)))};
}

std::string GroundingGuard::name_of(const ClearanceMonitor::Alarm& alarm) const {
  if (alarm.area == ClearanceMonitor::sounded_afloat || alarm.area == ClearanceMonitor::sounded_deep)
    return "a sounded shoal";
  if (alarm.area != ClearanceMonitor::permitted) return "unsafe water";
  const auto barring = planner_->zones()->barring({alarm.danger}, 1);
  return "the edge of " + (barring.empty() ? "the zones" : barring.front()->describe());
}

void GroundingGuard::hold_off(const Danger& danger, const BoatMotion& motion, Instant now) {
  // Without a heading the guard can only stop the propellers, which helps only if they are driving the boat into
  // danger.
  const bool is_driven_there =
      dot(motion.velocity_mps - motion.drift_mps, NorthEast::polar(1, danger.way_out_rad)) < -moving_mps;
  if (!has_heading() && !is_driven_there && !runs_maneuver()) return release_helm();
  held_off_at_ = now;
  if (!holding_off_) holding_off_ = danger.why;
  if (!std::exchange(has_helm_, true)) {
    outlet_.send(imc::HelmClaim{HelmRank::guard, danger.why});
    // A maneuver that is only drifting, or that the collision guard has overruled, is not at fault and continues
    // afterwards.
    if (runs_maneuver() && now >= excused_until_) end_maneuver(danger.why);
  }
  const control::Thrust thrust =
      has_heading() ? steering_.towards(danger.way_out_rad, motion, monitor_.settings.braking.ramp.delay_s(), now)
                    : control::Thrust{};
  outlet_.send(
      imc::ThrustDemand{HelmRank::guard, static_cast<float>(thrust.port), static_cast<float>(thrust.starboard)});
}

// The depth that the chart promises at a place. Within the position's error of an edge, the shallower side counts.
double GroundingGuard::charted_depth_m(Point place) const {
  if (!planner_ || !is_covered_ || planner_->charted().deep().outline().clearance_m(place) > usual_doubt_m)
    return HUGE_VAL;
  return planner_->afloat().outline().clearance_m(place) > usual_doubt_m ? rules_.manual_depth_m : 0;
}

void GroundingGuard::hear(const imc::Distance& range, Instant now) {
  using Handling = ShallowWaterDetector::Handling;
  const auto depth_m = depth_of(range);
  if (!depth_m || !motion_) return;
  const BoatMotion& motion = *motion_;
  const double speed_mps = motion.velocity_mps.length();
  if (home_) sounder_.set_home(plane_.to_point(*home_));
  const auto found =
      sounder_.hear({*depth_m, motion.position, now},
                    {is_left_alone() ? Handling::put
                     : is_by_hand()  ? Handling::by_hand
                                     : Handling::own,
                     rules_.limits.least_depth_m, rules_.manual_depth_m, charted_depth_m(motion.position),
                     speed_mps > moving_mps ? monitor_.look_ahead_s(motion) : 0});
  const auto& known = is_by_hand() ? sounded_afloat_ : sounded_deep_;
  if (!found || backtrack_.danger() || (known && !known->contains(motion.position))) return;

  // The shoal's extent is not known, but most of it lies ahead of the boat.
  const Point centre = found->place + motion.velocity_mps * (0.7 * shoal_radius_m / std::max(speed_mps, moving_mps));
  const Position position = plane_.to_position(centre);
  newest_shoal_ = {shoals_.free_index(position), position.lat_rad, position.lon_rad, shoal_radius_m,
                   static_cast<float>(found->depth_m)};
  outlet_.warn(fmt::format("the echo sounder reads {:.1f} m{}, so {} is unsafe from now on", *depth_m,
                           found->depth_m < *depth_m ? " and shelves fast" : "", format_position(position)));
  mark(newest_shoal_);
  backtrack_.begin(centre, shoal_radius_m + monitor_.backed_off_m(), now);
}

void GroundingGuard::end_backtrack() {
  if (!sounder_.reads_shallow()) return;
  sounder_.accept_present_depth();
  if (!motion_ || (motion_->position - plane_.to_point(imc::position_of(newest_shoal_))).length() <
                      shoal_radius_m + monitor_.backed_off_m() - 1)
    return;
  outlet_.warn("the echo sounder also reads shallow where it has just read deep, and is not believed");
  mark({.index = newest_shoal_.index});
}

void GroundingGuard::mark(const imc::SoundedShoal& shoal) {
  hear(shoal);
  outlet_.send(shoal);
}

void GroundingGuard::hear(const imc::SoundedShoal& shoal) {
  shoals_.hear(shoal);
  outline_shoals();
}

void GroundingGuard::outline_shoals() {
  sounded_afloat_ = shoals_.water_round(plane_, rules_.manual_depth_m);
  sounded_deep_ = shoals_.water_round(plane_, rules_.limits.least_depth_m);
}

void GroundingGuard::hear(const imc::DesiredPath& path) {
  const Position end{path.end_lat, path.end_lon};
  if (end.is_valid()) leg_ = path;
  if (!motion_ || !end.is_valid()) return;
  // A plan's leg gets a smaller margin. It has been reviewed, but starts a little off its line, where the last leg
  // ended.
  const bool is_reference =
      vehicle_.maneuver_type == imc::FollowReference::message_id || vehicle_.op_mode == Mode::external;
  const double margin_m = rules_.limits.margin_m;
  const double kept_m = is_reference ? margin_m : std::min(margin_m / 2, monitor_.settings.stop_margin_m);
  const Point boat = motion_->position;
  const Point goal = plane_.to_point(end);
  const auto breach_round_goal = [&](const chart::Outline& water) {
    return water.clearance_m(goal) < path.lradius + kept_m ? std::optional{water.nearest_edge(goal)} : std::nullopt;
  };
  std::optional<Point> breach;
  if (planner_) breach = planner_->breach_from_boat(boat, goal, kept_m, kept_m);
  if (planner_ && !breach) breach = breach_round_goal(planner_->deep().outline());
  if (sounded_deep_ && !breach && sounded_deep_->clearance_m(boat) > 1)
    breach = sounded_deep_->first_breach(boat, goal, std::min(kept_m, sounded_deep_->clearance_m(boat) - 1));
  if (sounded_deep_ && !breach) breach = breach_round_goal(*sounded_deep_);
  if (!breach) return;
  const zones::ZoneMap* zones = planner_ ? planner_->zones() : nullptr;
  const auto barring = zones != nullptr ? zones->barring({*breach}, kept_m + 1) : std::vector<const zones::Zone*>{};
  end_maneuver(fmt::format("the way to {} is {} at {}", format_position(end),
                           barring.empty() ? "unsafe" : "barred by " + barring.front()->describe(),
                           format_position(plane_.to_position(*breach))));
}

// The leg that the boat is on was ordered before the zones changed.
void GroundingGuard::check_leg_against_zones() {
  const zones::ZoneMap* zones = planner_ ? planner_->zones() : nullptr;
  if (zones == nullptr || !leg_ || !runs_maneuver() || (vehicle_.control_loops & imc::CLoopsMask::path) == 0) return;
  const Point goal = plane_.to_point({leg_->end_lat, leg_->end_lon});
  const double margin_m = rules_.limits.margin_m;
  if (!zones->barring({motion_->position, goal}, margin_m).empty() ||
      !zones->barring({goal}, leg_->lradius + margin_m).empty())
    hear(imc::DesiredPath{*leg_});
}

void GroundingGuard::tick(Instant now) {
  if (now - heard_at_ > position_timeout) motion_.reset();
  if (now - held_off_at_ > 45s || helm_ == HelmRank::disarmed) holding_off_.reset();
  if (!motion_) return release_helm();
  // A maneuver that chooses its own way is given a moment to choose another.
  if (zones_changed_at_ && now - *zones_changed_at_ > 2s) {
    zones_changed_at_.reset();
    check_leg_against_zones();
  }
  if (water() == nullptr) return;
  const chart::Outline& outline = water()->outline();
  const Point boat = motion_->position;
  const double bearing_rad =
      (outline.nearest_edge(boat) - boat).bearing_rad() + plane_.convergence_rad(plane_.to_position(boat));
  outlet_.send(imc::Clearance{static_cast<float>(outline.clearance_m(boat)),
                              static_cast<float>(wrap_angle(bearing_rad)),
                              static_cast<float>(is_by_hand() ? rules_.manual_depth_m : rules_.limits.least_depth_m)});
}

std::optional<std::string> GroundingGuard::trouble() const {
  if (planner_ && !motion_) return "the position is not known";
  if (planner_ && !is_covered_) return "the chart does not cover the boat's position";
  if (holding_off_) return "holding off: " + *holding_off_;
  return std::nullopt;
}

void GroundingGuard::end_maneuver(const std::string& why) {
  if (vehicle_.op_mode == Mode::external) outlet_.warn("external control is ended: " + why);
  outlet_.send(imc::PlanInterruption{imc::EndingCause::fault, why});
  vehicle_.control_loops = 0;
}

void GroundingGuard::release_helm() {
  if (std::exchange(has_helm_, false)) outlet_.send(imc::HelmClaim{});
}

}  // namespace lutra::routing
