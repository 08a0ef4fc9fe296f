#include "navigation/navigator.hpp"

#include <algorithm>

#include "imc/positions.hpp"

namespace lutra::navigation {
namespace {

using Validity = imc::GpsFix::Validity;
using Reason = imc::GpsFixRejection::Reason;

constexpr double least_deviation_m = 0.1;
constexpr double assumed_deviation_m = 3;
constexpr double velocity_deviation_mps = 0.1;
constexpr double fastest_believable_mps = 15;
constexpr double least_speed_for_course_mps = 0.3;

// The hull stops turning about this long after the thrust does, so a turn is not carried further than that.
constexpr double turn_memory_s = 1;

bool has(const imc::GpsFix& fix, unsigned bits) { return (fix.validity & bits) == bits; }

}  // namespace

std::optional<Reason> Navigator::add(const imc::GpsFix& fix, double time_s) {
  const Position position = imc::position_of(fix);
  if (!has(fix, Validity::valid_pos) || !position.is_valid()) return Reason::invalid;
  if (has(fix, Validity::valid_hdop) && !(fix.hdop <= settings.max_hdop)) return Reason::above_max_hdop;
  if (has(fix, Validity::valid_hacc) && !(fix.hacc <= settings.max_hacc_m)) return Reason::above_max_hacc;
  const double deviation_m =
      has(fix, Validity::valid_hacc) ? std::max<double>(fix.hacc, least_deviation_m) : assumed_deviation_m;

  if (filter_) {
    const NorthEast measured_m = offset_between(reference_, position);
    PositionFilter filter = predicted(time_s);
    if (filter.surprise(measured_m, deviation_m) <= settings.jump_deviations) {
      filter.measure_position(measured_m, deviation_m);
      filter_ = filter;
    } else {
      if (!jumped_at_s_) jumped_at_s_ = time_s;
      if (time_s - *jumped_at_s_ < settings.jump_acceptance_s) return Reason::above_threshold;
      // The receiver keeps saying so, and there is no better witness.
      filter_.reset();
    }
  }
  if (!filter_) {
    reference_ = position;
    filter_.emplace(NorthEast{}, deviation_m);
  }
  jumped_at_s_.reset();
  filter_time_s_ = time_s;
  if (std::isfinite(fix.height)) height_m_ = fix.height;

  if (has(fix, Validity::valid_cog | Validity::valid_sog) && std::abs(fix.sog) < fastest_believable_mps &&
      std::isfinite(fix.cog)) {
    filter_->measure_velocity(NorthEast::polar(fix.sog, fix.cog), velocity_deviation_mps);
  }
  if (filter_->velocity_mps().length() > least_speed_for_course_mps)
    course_rad_ = filter_->velocity_mps().bearing_rad();
  if (filter_->position_m().length() > settings.reference_change_m) {
    reference_ = displaced(reference_, filter_->position_m());
    filter_->recentre();
  }
  return std::nullopt;
}

void Navigator::add_heading(double heading_rad, double time_s) {
  if (!std::isfinite(heading_rad)) return;
  const double elapsed_s = time_s - heading_.time_s;
  // Two sentences of one measurement say nothing of the turn.
  constexpr double same_measurement_s = 0.08;
  if (elapsed_s > same_measurement_s) differenced_rate_radps_ = wrap_angle(heading_rad - heading_.value) / elapsed_s;
  heading_ = {heading_rad, time_s};
}

void Navigator::add_attitude(const imc::EulerAngles& angles) {
  if (std::isfinite(angles.phi + angles.theta)) attitude_ = angles;
}

void Navigator::add(const imc::AngularVelocity& rates, double time_s) {
  if (!std::isfinite(rates.x + rates.y + rates.z)) return;
  rates_ = rates;
  measured_rate_ = {rates.z, time_s};
}

bool Navigator::has_heading(double time_s) const {
  return !settings.use_compass || time_s - heading_.time_s <= settings.compass_timeout_s;
}

double Navigator::turn_rate_radps(double time_s) const {
  return time_s - measured_rate_.time_s <= settings.compass_timeout_s ? measured_rate_.value : differenced_rate_radps_;
}

PositionFilter Navigator::predicted(double time_s) const {
  PositionFilter filter = filter_.value();
  filter.predict(std::max(0.0, time_s - filter_time_s_), settings.acceleration_mps2);
  return filter;
}

imc::EstimatedState Navigator::estimate(double time_s) const {
  double heading_rad = course_rad_;
  double rate_radps = 0;
  if (settings.use_compass && has_heading(time_s)) {
    const double fading = std::exp(-std::max(0.0, time_s - heading_.time_s) / turn_memory_s);
    heading_rad = heading_.value + turn_rate_radps(time_s) * turn_memory_s * (1 - fading);
    rate_radps = turn_rate_radps(time_s) * fading;
  }
  const PositionFilter filter = predicted(time_s);
  const NorthEast velocity = filter.velocity_mps();
  const NorthEast along_hull = velocity.rotated(-heading_rad);
  const auto f = [](double value) { return static_cast<float>(value); };
  return {.lat = reference_.lat_rad,
          .lon = reference_.lon_rad,
          .height = height_m_,
          .x = f(filter.position_m().north),
          .y = f(filter.position_m().east),
          .phi = f(attitude_.phi),
          .theta = f(attitude_.theta),
          .psi = f(wrap_angle(heading_rad)),
          .u = f(along_hull.north),
          .v = f(along_hull.east),
          .vx = f(velocity.north),
          .vy = f(velocity.east),
          .p = f(rates_.x),
          .q = f(rates_.y),
          .r = f(rate_radps),
          .alt = -1};
}

imc::NavigationUncertainty Navigator::uncertainty(double time_s) const {
  const PositionFilter filter = predicted(time_s);
  const auto position = static_cast<float>(filter.position_variance_m2());
  const auto velocity = static_cast<float>(filter.velocity_variance_m2ps2());
  return {.x = position, .y = position, .u = velocity, .v = velocity};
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
