#include "control/path_follower.hpp"

#include <fmt/format.h>

#include "imc/positions.hpp"

namespace lutra::control {
namespace {

using PathFlags = imc::DesiredPath::Flags;

constexpr int max_misses = 2;
constexpr double on_circle_m = 3;
constexpr double longest_step_s = 1;

// Passing the end this near counts, since turning back for a few metres is how a waypoint gets circled for ever.
double miss_tolerance_m(const PathFollower::Settings& settings) {
  return std::max(2 * settings.arrival_radius_m, 10.0);
}

}  // namespace

PathFollower::Step PathFollower::step(const Settings& settings, const Law& law, const imc::EstimatedState& state,
                                      double position_deviation_m, Instant now) {
  const Position position = imc::position_of(state);
  if (pending_) begin(settings, position, now);
  if (!end().is_valid() || !(leg_m_.length() <= settings.max_length_m) || !std::isfinite(path_->lradius)) {
    return {.failure =
                fmt::format("the leg is {:.0f} m long, and the limit is {} m", leg_m_.length(), settings.max_length_m)};
  }
  const double elapsed_s = std::min(to_seconds(now - std::exchange(last_step_, now).value_or(now)), longest_step_s);
  const NorthEast velocity_mps{state.vx, state.vy};
  const NorthEast offset_m = offset_between(end(), position);
  const double jump_m = (offset_m - std::exchange(last_offset_m_, offset_m).value_or(offset_m)).length();
  if (jump_m > settings.jump_threshold_m)
    monitor_.pause_until(now + from_seconds(jump_m * settings.jump_quiet_s_per_m));

  const bool is_circle = path_->lradius > 0;
  const bool is_given_back = std::exchange(was_overruled_, is_overruled_) && !is_overruled_;
  if (is_given_back && !is_circle && on_leg(offset_m).along_m < -far_behind_m) lay_leg(position, now);
  Geometry geometry = is_circle ? on_circle(offset_m, velocity_mps.length()) : on_leg(offset_m);
  geometry.track.cross_speed_mps = velocity_mps.rotated(-geometry.track.bearing_rad).east;
  const double speed_mps = std::max(velocity_mps.length(), settings.eta_min_speed_mps);

  Step step;
  update_crab(state, elapsed_s);
  step.heading_rad = wrap_angle(law(geometry.track, elapsed_s) - (settings.course_control ? crab_rad_ : 0));
  step.failure = check_arrival(settings, geometry, position, speed_mps, now);
  if (is_overruled_) {
    monitor_.excuse(geometry.track.cross_m, now);
    misses_ = 0;
  } else if (!step.failure && (is_circle || !has_arrived_)) {
    step.failure = monitor_.check(settings.monitor,
                                  {.progress_m = geometry.progress_m,
                                   .heading_error_rad = wrap_angle(step.heading_rad - state.psi),
                                   .cross_m = is_circle && !has_arrived_ ? 0 : geometry.track.cross_m,
                                   .position_deviation_m = position_deviation_m},
                                  now);
  }
  step.state = describe(geometry, velocity_mps, has_arrived_ ? 0 : geometry.remaining_m / speed_mps);
  return step;
}

void PathFollower::begin(const Settings& settings, Position position, Instant now) {
  Position start = position;
  const Position given{pending_->start_lat, pending_->start_lon};
  if ((pending_->flags & PathFlags::start) != 0 && given.is_valid()) {
    start = given;
  } else if ((pending_->flags & PathFlags::direct) == 0 && path_ && has_arrived_ && path_->lradius <= 0 &&
             distance_m(position, end()) <= 2 * miss_tolerance_m(settings)) {
    start = end();
  }
  path_ = std::exchange(pending_, std::nullopt);
  has_arrived_ = false;
  misses_ = 0;
  last_angle_rad_.reset();
  last_offset_m_.reset();
  lay_leg(start, now);
}

void PathFollower::lay_leg(Position start, Instant now) {
  start_ = start;
  leg_m_ = offset_between(end(), start) * -1;
  monitor_.restart_at(now);
}

PathFollower::Geometry PathFollower::on_leg(NorthEast from_end_m) const {
  const double bearing_rad = leg_m_.bearing_rad();
  const NorthEast turned_m = from_end_m.rotated(-bearing_rad);
  return {.track = {.bearing_rad = bearing_rad,
                    .cross_m = turned_m.east,
                    .aim_bearing_rad = (from_end_m * -1).bearing_rad()},
          .along_m = leg_m_.length() + turned_m.north,
          .remaining_m = -turned_m.north,
          .progress_m = -from_end_m.length()};
}

PathFollower::Geometry PathFollower::on_circle(NorthEast from_centre_m, double speed_mps) {
  const double sense = (path_->flags & PathFlags::cclockw) != 0 ? -1 : 1;
  const double radius_m = path_->lradius;
  const double angle_rad = from_centre_m.bearing_rad();
  const double outside_m = from_centre_m.length() - radius_m;
  circled_rad_ += sense * wrap_angle(angle_rad - std::exchange(last_angle_rad_, angle_rad).value_or(angle_rad));

  // The tangent is taken a little ahead, since the boat needs time to follow a turn.
  constexpr double lead_s = 1;
  constexpr double aim_ahead_m = 5;
  const double lead_rad = std::min(speed_mps * lead_s / radius_m, pi / 6);
  const NorthEast aim_m = NorthEast::polar(radius_m, angle_rad + sense * std::min(aim_ahead_m / radius_m, pi / 3));
  return {.track = {.bearing_rad = angle_rad + sense * (pi / 2 + lead_rad),
                    .cross_m = -sense * outside_m,
                    .aim_bearing_rad = (aim_m - from_centre_m).bearing_rad(),
                    .is_circle = true},
          .remaining_m = std::abs(outside_m),
          .progress_m = circled_rad_ * radius_m - std::abs(outside_m)};
}

std::optional<std::string> PathFollower::check_arrival(const Settings& settings, const Geometry& geometry,
                                                       Position position, double speed_mps, Instant now) {
  if (has_arrived_) return std::nullopt;
  if (geometry.track.is_circle) {
    has_arrived_ = geometry.remaining_m <= std::max(on_circle_m, path_->lradius / 3.0);
    return std::nullopt;
  }
  double reach_m = settings.arrival_time_s * speed_mps;
  if (settings.arrival_radius_m >= 0) reach_m = std::min(reach_m, settings.arrival_radius_m);
  constexpr double shortest_leg_m = 1;
  const bool is_beside_end = geometry.remaining_m <= reach_m || leg_m_.length() < shortest_leg_m;
  has_arrived_ = is_beside_end &&
                 std::hypot(geometry.track.cross_m, std::min(geometry.remaining_m, 0.0)) <= miss_tolerance_m(settings);
  if (has_arrived_ || is_overruled_ || (geometry.remaining_m > 0 && leg_m_.length() >= shortest_leg_m))
    return std::nullopt;
  if (++misses_ > max_misses)
    return fmt::format("missed the waypoint {} times, last by {:.0f} m", misses_, -geometry.progress_m);
  lay_leg(position, now);
  return std::nullopt;
}

void PathFollower::update_crab(const imc::EstimatedState& state, double elapsed_s) {
  // Slow or turning, the course says little of the current.
  constexpr double least_surge_mps = 0.3;
  constexpr double most_turn_radps = 0.3;
  constexpr double smoothing_s = 3;
  if (state.u < least_surge_mps || std::abs(state.r) > most_turn_radps) return;
  const double crab_rad = std::clamp<double>(std::atan2(state.v, state.u), -pi / 4, pi / 4);
  crab_rad_ += (crab_rad - crab_rad_) * elapsed_s / (smoothing_s + elapsed_s);
}

imc::PathControlState PathFollower::describe(const Geometry& geometry, NorthEast velocity_mps, double eta_s) const {
  using Flags = imc::PathControlState::Flags;
  const Track& track = geometry.track;
  const NorthEast along_mps = velocity_mps.rotated(-track.bearing_rad);
  imc::PathControlState state{.path_ref = path_->path_ref,
                              .start_lat = start_.lat_rad,
                              .start_lon = start_.lon_rad,
                              .end_lat = path_->end_lat,
                              .end_lon = path_->end_lon,
                              .lradius = path_->lradius,
                              .flags = Flags::no_z,
                              .x = static_cast<float>(geometry.along_m),
                              .y = static_cast<float>(track.cross_m),
                              .vx = static_cast<float>(along_mps.north),
                              .vy = static_cast<float>(along_mps.east),
                              .course_error = static_cast<float>(along_mps.bearing_rad()),
                              .eta = static_cast<std::uint16_t>(std::clamp(eta_s, 0.0, 65535.0))};
  if (has_arrived_) state.flags |= track.is_circle ? Flags::loitering : Flags::near;
  if (track.is_circle && (path_->flags & PathFlags::cclockw) != 0) state.flags |= Flags::cclockw;
  return state;
}

}  // namespace lutra::control
