#include "navigation/heading_check.hpp"

#include <algorithm>

#include "navigation/smoothing.hpp"

namespace lutra::navigation {
namespace {

constexpr double wave_time_s = 1.5;
constexpr double current_time_s = 6;
constexpr double least_change_mps = 0.2;
constexpr double memory_s = 60;  // Of maneuvering.
constexpr double warming_s = 2.5;

}  // namespace

// At first the filters are plain means, so that the wave in their first sample is soon forgotten.
NorthEast HeadingCheck::BandPass::pass(NorthEast value, double elapsed_s) {
  age_s += elapsed_s;
  smooth(quick, value, elapsed_s, std::min(age_s, wave_time_s));
  smooth(slow, quick, elapsed_s, std::min(age_s / 2, current_time_s));
  return quick - slow;
}

void HeadingCheck::add(NorthEast ground_mps, NorthEast water_mps, double elapsed_s) {
  if (!bands_) bands_ = {{ground_mps, ground_mps}, {water_mps, water_mps}};
  const NorthEast ground = bands_->ground.pass(ground_mps, elapsed_s);
  const NorthEast water = bands_->water.pass(water_mps, elapsed_s);
  if (bands_->water.age_s < warming_s) return;
  if (water.length() < least_change_mps) {
    // Between maneuvers the weather's noise is measured. Only lengths are compared, which a wrong heading does not
    // affect.
    const double unexplained_mps = std::max(0.0, ground.length() - water.length());
    quiet_s_ += elapsed_s;
    return smooth(weather_m2ps2_, unexplained_mps * unexplained_mps, elapsed_s,
                  std::min(1 + quiet_s_ / 2, memory_s / 2));
  }
  const double kept = std::exp(-elapsed_s / memory_s);
  time_s_ = time_s_ * kept + elapsed_s;
  water_squares_ = water_squares_ * kept + dot(water, water) * elapsed_s;
  ground_squares_ = ground_squares_ * kept + dot(ground, ground) * elapsed_s;
  product_ = product_ * kept + NorthEast{dot(ground, water), cross(ground, water)} * elapsed_s;
}

void HeadingCheck::turn(double angle_rad) {
  product_ = product_.rotated(-angle_rad);
  if (!bands_) return;
  for (NorthEast* lag : {&bands_->water.quick, &bands_->water.slow}) *lag = lag->rotated(angle_rad);
}

std::optional<HeadingCheck::Finding> HeadingCheck::finding() const {
  constexpr double least_time_s = 3;
  constexpr double least_coherence = 0.75;
  if (time_s_ < least_time_s) return std::nullopt;
  const double gain = product_.length() / water_squares_;
  const double explained = gain * product_.length();
  if (gain < 0.4 || gain > 1.7 || explained < least_coherence * ground_squares_) return std::nullopt;

  // The standard error of a regression whose noise stays the same for some seconds, as a gust does.
  constexpr double noise_time_s = 6;
  constexpr double least_noise_m2ps2 = 0.03 * 0.03;
  constexpr double model_error_rad = radians(3);
  const double noise_m2ps2 = std::max({least_noise_m2ps2, weather_m2ps2_, (ground_squares_ - explained) / time_s_ / 2});
  return Finding{product_.bearing_rad(), model_error_rad + 3 * std::sqrt(noise_m2ps2 * noise_time_s / explained)};
}

}  // namespace lutra::navigation
