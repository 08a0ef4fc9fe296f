#pragma once

#include "base/random.hpp"
#include "world/boat.hpp"

namespace lutra::world {

/// One noisy reading of a satellite compass.
struct GnssReading {
  Position position;
  NorthEast velocity_mps;
  double heading_rad = 0;
  double turn_rate_radps = 0;
};

/// Adds noise. Half of the position's variance is white, and half wanders as a real receiver's does, which no filter
/// can average away.
class GnssModel {
public:
  /// @param noise_m the deviation along each axis. The other noises grow with it.
  GnssReading read(const Truth& truth, double noise_m, double elapsed_s, Random& random) {
    constexpr double wander_time_s = 30;
    constexpr double velocity_noise_per_s = 0.06;
    constexpr double heading_noise_rad_per_m = radians(0.6);
    const auto scatter = [&](double deviation) {
      return NorthEast{random.normal(deviation), random.normal(deviation)};
    };
    const double half_m = noise_m / std::numbers::sqrt2;
    const double kept = wander_m_ ? std::exp(-elapsed_s / wander_time_s) : 0;
    wander_m_ = wander_m_.value_or(NorthEast{}) * kept + scatter(half_m * std::sqrt(1 - kept * kept));
    const NorthEast error_m = *wander_m_ + scatter(half_m) + truth.conditions.gnss_error_m;
    return {displaced(truth.origin, truth.motion.position_m + error_m),
            truth.velocity_mps() + scatter(noise_m * velocity_noise_per_s),
            wrap_angle(truth.motion.heading_rad + truth.conditions.compass_error_rad +
                       random.normal(noise_m * heading_noise_rad_per_m)),
            truth.motion.turn_rate_radps + random.normal(noise_m * heading_noise_rad_per_m)};
  }

private:
  std::optional<NorthEast> wander_m_;
};

}  // namespace lutra::world
