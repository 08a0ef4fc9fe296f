#include "navigation/navigator.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "navigation/smoothing.hpp"

namespace lutra::navigation {
namespace {

using PositionSource = imc::NavigationQuality::PositionSource;
using HeadingSource = imc::NavigationQuality::HeadingSource;

constexpr double least_speed_for_course_mps = 0.3;
constexpr double adrift_mps = 0.05;
constexpr float unknown = std::numeric_limits<float>::infinity();

float f(double value) { return static_cast<float>(value); }

void add_reason(imc::NavigationQuality& quality, const std::string& reason) {
  quality.reason += (quality.reason.empty() ? "" : "; ") + reason;
}

}  // namespace

void Navigator::configure(const Settings& settings) {
  fixes_.settings = settings.fixes;
  compass_.timeout_s = settings.compass_timeout_s;
  use_compass_ = settings.use_compass;
  hull_.speeds = settings.speeds;
}

std::optional<imc::GpsFixRejection::Reason> Navigator::add(const imc::GpsFix& fix, double time_s) {
  advance(time_s);
  if (const auto rejection = fixes_.add(fix, time_s, reckoning_)) return rejection;
  const NorthEast filtered_mps = fixes_.predicted(time_s).velocity_mps();
  reckoning_ = {.velocity_mps = filtered_mps};
  if (std::isfinite(fix.height)) height_m_ = fix.height;
  if (filtered_mps.length() > least_speed_for_course_mps) course_rad_ = filtered_mps.bearing_rad();
  const auto measured_mps = velocity_of(fix);
  learn(measured_mps.value_or(filtered_mps), measured_mps.has_value(), time_s);
  return std::nullopt;
}

std::optional<KnownJump> Navigator::known_jump() const {
  auto jump = fixes_.known_jump();
  if (jump) jump->drift_mps = drift_.drift_mps();
  return jump;
}

void Navigator::add_attitude(const imc::EulerAngles& angles) {
  if (std::isfinite(angles.phi + angles.theta)) attitude_ = angles;
}

void Navigator::add(const imc::AngularVelocity& rates, double time_s) {
  if (!std::isfinite(rates.x + rates.y + rates.z)) return;
  rates_ = rates;
  compass_.add_turn_rate(rates.z, time_s);
}

bool Navigator::has_compass(double time_s) const {
  return use_compass_ && compass_.is_heard(time_s) && !compass_.is_erratic();
}

// Without a compass the direction through the water is unknown, so zero is the best guess.
NorthEast Navigator::water_velocity_mps(double time_s) const {
  return has_compass(time_s) ? hull_.velocity_mps().rotated(compass_.heading_rad(time_s)) : NorthEast{};
}

void Navigator::advance(double time_s) {
  const double elapsed_s = time_s - time_s_.value_or(time_s);
  if (elapsed_s < 0) return;
  time_s_ = time_s;
  hull_.advance(elapsed_s, has_compass(time_s) ? std::optional{compass_.turn_rate_radps(time_s)} : std::nullopt);
  drift_.advance(elapsed_s);

  const NorthEast water_mps = water_velocity_mps(time_s);
  const NorthEast ground_mps = drift_.ground_velocity_mps(water_mps);
  const double speed_mps = hull_.velocity_mps().length() * drift_.scale();
  const double unknown_share = has_compass(time_s) && hull_.is_trusted() ? compass_.doubt_rad(time_s) : 1;
  // A hull that is held may come free at any time.
  const double doubt_mps = drift_.velocity_doubt_mps(water_mps) + unknown_share * speed_mps +
                           hull_.roughness_mps() / 4 + (drift_.is_held() ? ground_mps.length() : 0);
  reckoning_.velocity_mps = drift_.is_held() ? NorthEast{} : ground_mps;
  reckoning_.moved_m = reckoning_.moved_m + reckoning_.velocity_mps * elapsed_s;
  reckoning_.doubt_m += doubt_mps * elapsed_s;
}

void Navigator::learn(NorthEast ground_mps, bool is_measured, double time_s) {
  if (last_ && time_s <= last_->time_s) return;
  const auto last = std::exchange(last_, Velocities{ground_mps, hull_.velocity_mps(), time_s});
  constexpr double longest_gap_s = 2.5;
  if (!last || time_s - last->time_s > longest_gap_s) return heading_check_.interrupt();
  const double elapsed_s = time_s - last->time_s;

  const bool is_jolt = finds_jolt(*last, *last_);
  if (is_jolt) drift_.doubt_drift();

  const bool is_known = hull_.is_trusted() && (has_compass(time_s) || hull_.velocity_mps().length() < adrift_mps);
  if (is_known) drift_.measure(ground_mps, water_velocity_mps(time_s), hull_.roughness_mps(), elapsed_s);

  // A compass that comes back may do so with another error.
  if (!has_compass(time_s)) heading_check_ = {};
  // A velocity that is worked out from positions lags, which in a turn looks like a wrong heading.
  if (is_jolt || !is_measured || !has_compass(time_s) || drift_.is_held()) return heading_check_.interrupt();
  check_heading(ground_mps, elapsed_s, time_s);
}

// Finds a change of velocity too fast for thrust, turning or waves: the hull was caught or freed, or the current
// changed.
bool Navigator::finds_jolt(const Velocities& before, const Velocities& after) {
  const double elapsed_s = after.time_s - before.time_s;
  const double turning_mps2 = std::abs(compass_.turn_rate_radps(after.time_s)) * after.hull_mps.length();
  const double own_mps = (after.hull_mps - before.hull_mps).length() + turning_mps2 * elapsed_s;
  const double other_mps = std::max(0.0, (after.ground_mps - before.ground_mps).length() - 2 * own_mps);
  const double allowed_mps = 0.3 + 0.3 * elapsed_s + 4 * usual_change_mps_;
  smooth(usual_change_mps_, std::min(other_mps, allowed_mps), elapsed_s, 15);
  return other_mps > allowed_mps;
}

void Navigator::check_heading(NorthEast ground_mps, double elapsed_s, double time_s) {
  heading_check_.add(ground_mps, water_velocity_mps(time_s), elapsed_s);
  const auto finding = heading_check_.finding();
  const double turned_rad = finding ? compass_.correct(finding->correction_rad, finding->doubt_rad) : 0;
  if (turned_rad == 0) return;
  heading_check_.turn(turned_rad);
  // What was learnt with the wrong heading is wrong.
  if (std::abs(turned_rad) > radians(8)) drift_.doubt_all();
}

imc::EstimatedState Navigator::estimate(double time_s) const {
  const double heading_rad = has_compass(time_s) ? compass_.heading_rad(time_s) : course_rad_;
  const PositionFilter filter = fixes_.predicted(time_s);
  const NorthEast velocity = filter.velocity_mps();
  const NorthEast along_hull = velocity.rotated(-heading_rad);
  return {.lat = fixes_.reference().lat_rad,
          .lon = fixes_.reference().lon_rad,
          .height = height_m_,
          .x = f(filter.position_m().north),
          .y = f(filter.position_m().east),
          .phi = f(attitude_.phi),
          .theta = f(attitude_.theta),
          .psi = f(heading_rad),
          .u = f(along_hull.north),
          .v = f(along_hull.east),
          .vx = f(velocity.north),
          .vy = f(velocity.east),
          .p = f(rates_.x),
          .q = f(rates_.y),
          .r = f(has_compass(time_s) ? compass_.turn_rate_radps(time_s) : 0),
          .alt = -1};
}

imc::NavigationUncertainty Navigator::uncertainty(double time_s) const {
  const PositionFilter filter = fixes_.predicted(time_s);
  const float position = f(filter.position_variance_m2());
  const float velocity = f(filter.velocity_variance_m2ps2());
  return {.x = position, .y = position, .u = velocity, .v = velocity};
}

imc::NavigationQuality Navigator::quality() const {
  imc::NavigationQuality quality{.position_doubt = unknown, .heading_doubt = unknown, .drift_doubt = unknown};
  if (fixes_.has_fixed()) {
    tell_position(quality);
    quality.drift_north = f(drift_.drift_mps().north);
    quality.drift_east = f(drift_.drift_mps().east);
    quality.drift_doubt = f(drift_.drift_doubt_mps());
    quality.speed_scale = f(drift_.scale());
  } else {
    add_reason(quality, "waiting for a fix");
  }
  tell_heading(quality);
  return quality;
}

void Navigator::tell_position(imc::NavigationQuality& quality) const {
  const double time_s = time_s_.value();
  const PositionFilter filter = fixes_.predicted(time_s);
  const bool is_reckoned = time_s - fixes_.fixed_at_s() > fixes_.settings.timeout_s;
  const NorthEast velocity_mps = is_reckoned ? reckoning_.velocity_mps : filter.velocity_mps();
  const Position position =
      displaced(fixes_.reference(), is_reckoned ? fixes_.fixed_m() + reckoning_.moved_m : filter.position_m());
  const double doubt_m = is_reckoned ? fixes_.doubt_m() + reckoning_.doubt_m
                                     : std::max(fixes_.doubt_m(), 3 * std::sqrt(filter.position_variance_m2()));
  const NorthEast jump_m = fixes_.jump_m().value_or(NorthEast{});
  quality.lat = position.lat_rad;
  quality.lon = position.lon_rad;
  quality.vx = f(velocity_mps.north);
  quality.vy = f(velocity_mps.east);
  quality.jump_north = f(jump_m.north);
  quality.jump_east = f(jump_m.east);
  quality.position_source = fixes_.jump_m() ? PositionSource::disputed : PositionSource::fix;
  quality.position_doubt = f(doubt_m + jump_m.length() + fixes_.lingering_doubt_m());

  if (is_reckoned) {
    const bool is_useless = doubt_m > fixes_.settings.useless_doubt_m;
    quality.position_source = is_useless ? PositionSource::none : PositionSource::reckoned;
    if (is_useless) quality.position_doubt = unknown;
    add_reason(quality, fmt::format("no usable fix for {} s", fixes_.settings.timeout_s));
  } else if (fixes_.jump_m()) {
    add_reason(quality, fmt::format("the fixes have jumped {:.0f} m towards {:03.0f}°, and are not believed",
                                    jump_m.length(), std::fmod(std::round(degrees(jump_m.bearing_rad())) + 360, 360)));
  } else if (fixes_.lingering_doubt_m() > 0) {
    add_reason(quality, "the fixes have not jumped back, and are followed with doubt");
  }
}

void Navigator::tell_heading(imc::NavigationQuality& quality) const {
  const double time_s = time_s_.value_or(0);
  if (has_compass(time_s)) {
    const bool is_corrected = compass_.correction_rad() != 0;
    quality.heading_source = is_corrected ? HeadingSource::motion : HeadingSource::compass;
    quality.psi = f(compass_.heading_rad(time_s));
    quality.r = f(compass_.turn_rate_radps(time_s));
    quality.heading_doubt = f(compass_.doubt_rad(time_s));
    if (is_corrected)
      add_reason(quality, fmt::format("the compass is about {:+.0f}° off, and is corrected",
                                      -5 * std::round(degrees(compass_.correction_rad()) / 5)));
  } else if (use_compass_) {
    add_reason(quality, compass_.is_heard(time_s) ? "the compass jumps about" : "no heading from the compass");
  } else if (quality.position_source >= PositionSource::disputed) {
    // The course is the heading only as far as the propellers push steadily ahead, and outdo the drift.
    const double sideways_mps =
        drift_.drift_mps().length() + std::min(drift_.drift_doubt_mps(), least_speed_for_course_mps);
    const double ahead_mps = hull_.velocity_mps().north * drift_.scale();
    quality.heading_source = HeadingSource::motion;
    quality.psi = f(course_rad_);
    const bool is_steady = hull_.roughness_mps() < least_speed_for_course_mps;
    quality.heading_doubt = f(is_steady && ahead_mps > sideways_mps ? std::asin(sideways_mps / ahead_mps) : pi);
  }
}

double SteadyStamps::steady_s(double stamp_s, Instant arrival) {
  constexpr double longest_delivery_s = 0.25;
  const double arrival_s = to_seconds(arrival.time_since_epoch());
  if (!std::isfinite(stamp_s)) stamp_s = arrival_s + stamp_minus_arrival_s_.value_or(0);
  const double change_s = stamp_s - arrival_s - stamp_minus_arrival_s_.value_or(stamp_s - arrival_s);
  if (std::abs(change_s) > longest_delivery_s) steps_s_ += change_s;
  stamp_minus_arrival_s_ = stamp_s - arrival_s;
  return stamp_s - steps_s_;
}

}  // namespace lutra::navigation
