#include "navigation/compass.hpp"

#include <algorithm>

#include "navigation/smoothing.hpp"

namespace lutra::navigation {
namespace {

// The hull stops turning about this long after the thrust does, so a turn is not carried further than that.
constexpr double turn_memory_s = 1;

// A smaller error does no harm, and cannot be told from sideslip.
constexpr double least_error_rad = radians(8);

}  // namespace

void Compass::add_heading(double heading_rad, double time_s) {
  if (!std::isfinite(heading_rad)) return;
  const double elapsed_s = std::max(0.0, time_s - heading_.time_s);
  const double turned_rad = wrap_angle(heading_rad - heading_.value);
  const bool has_stepped = is_heard(time_s) && takes_out_step(turned_rad, elapsed_s, time_s);
  // Two sentences about the same measurement give no rate of turn.
  constexpr double same_measurement_s = 0.08;
  if (elapsed_s > same_measurement_s && !has_stepped) differenced_rate_radps_ = turned_rad / elapsed_s;
  heading_ = {heading_rad, time_s};

  constexpr double step_memory_s = 5;
  constexpr double most_steps = 3.5;
  smooth(recent_steps_, 0.0, elapsed_s, step_memory_s);
  recent_steps_ += has_stepped ? 1 : 0;
  is_erratic_ = recent_steps_ > (is_erratic_ ? 1 : most_steps);
  if (is_erratic_) set_correction(0, 0);
}

bool Compass::takes_out_step(double turned_rad, double elapsed_s, double time_s) {
  const double rate_radps = last_rate_radps(time_s);
  const double step_rad = wrap_angle(turned_rad - rate_radps * elapsed_s);
  // The rate may have changed between the readings, and a receiver smooths the one that it reports.
  const double rate_doubt_radps =
      (has_measured_rate(time_s) ? 0.15 : 0.4) * std::max(1.0, elapsed_s) + std::abs(rate_radps) / 2;
  const double allowed_rad = std::max(radians(10) + rate_doubt_radps * elapsed_s, 6 * std::sqrt(noise_rad2_));
  if (std::min(std::abs(step_rad), std::abs(turned_rad)) <= allowed_rad) {
    smooth(noise_rad2_, std::pow(std::min(std::abs(step_rad), radians(10)), 2), elapsed_s, 20);
    return false;
  }
  set_correction(correction_rad_ - step_rad, std::hypot(correction_doubt_rad_, allowed_rad / 3));
  return true;
}

void Compass::add_turn_rate(double rate_radps, double time_s) { measured_rate_ = {rate_radps, time_s}; }

void Compass::set_correction(double correction_rad, double doubt_rad) {
  const bool is_right = std::abs(wrap_angle(correction_rad)) < std::max(least_error_rad, doubt_rad);
  correction_rad_ = is_right ? 0 : wrap_angle(correction_rad);
  correction_doubt_rad_ = is_right ? 0 : doubt_rad;
}

double Compass::correct(double angle_rad, double doubt_rad) {
  // Overruling the compass needs a clearer finding than refining an existing correction does.
  const bool is_clear = correction_rad_ == 0 ? std::abs(angle_rad) > least_error_rad + doubt_rad
                                             : std::abs(angle_rad) > doubt_rad || doubt_rad < correction_doubt_rad_;
  constexpr double most_doubt_rad = radians(40);
  if (!is_clear || doubt_rad > most_doubt_rad) return 0;
  const double before_rad = correction_rad_;
  set_correction(correction_rad_ + angle_rad, doubt_rad);
  return wrap_angle(correction_rad_ - before_rad);
}

double Compass::last_rate_radps(double time_s) const {
  return has_measured_rate(time_s) ? measured_rate_.value : differenced_rate_radps_;
}

double Compass::fading(double time_s) const {
  return std::exp(-std::max(0.0, time_s - heading_.time_s) / turn_memory_s);
}

double Compass::heading_rad(double time_s) const {
  return wrap_angle(heading_.value + correction_rad_ + last_rate_radps(time_s) * turn_memory_s * (1 - fading(time_s)));
}

double Compass::turn_rate_radps(double time_s) const { return last_rate_radps(time_s) * fading(time_s); }

double Compass::doubt_rad(double time_s) const {
  constexpr double least_doubt_rad = radians(2);
  constexpr double unseen_turn_radps = 0.1;
  return std::max(least_doubt_rad, 2 * std::sqrt(noise_rad2_)) + correction_doubt_rad_ +
         unseen_turn_radps * std::max(0.0, time_s - heading_.time_s);
}

}  // namespace lutra::navigation
