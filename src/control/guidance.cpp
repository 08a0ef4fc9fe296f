#include "control/guidance.hpp"

#include <algorithm>
#include <cmath>

namespace lutra::control {

double Corridor::approach_rad(double cross_m) const {
  return -std::atan(std::tan(entry_angle_rad) * cross_m / width_m);
}

double IntegralLineOfSight::course_rad(const Settings& settings, const Track& track, double elapsed_s) {
  const bool is_inside = std::abs(track.cross_m) <= settings.corridor.width_m;
  const double lookahead_m = settings.lookahead_m;
  const double bias_m = settings.integral_gain * integral_;
  const double error_m = track.cross_m + bias_m;

  // Outside the corridor the integral is frozen while the boat is closing in, to avoid windup. Otherwise it grows, or a
  // current could hold the boat just outside for ever.
  constexpr double closing_mps = 0.05;
  const bool is_closing = std::copysign(1.0, track.cross_m) * track.cross_speed_mps < -closing_mps;
  if (is_inside || (!is_closing && std::abs(track.cross_m) < 4 * lookahead_m)) {
    const double cross_m = std::clamp(track.cross_m, -settings.corridor.width_m, settings.corridor.width_m);
    const double growth = lookahead_m * cross_m / (error_m * error_m + lookahead_m * lookahead_m);
    if (std::abs(bias_m) < lookahead_m || growth * bias_m < 0) integral_ += growth * elapsed_s;
  }
  if (!is_inside && settings.outside == Outside::vector_field) {
    return track.bearing_rad -
           std::atan(bias_m / lookahead_m - std::tan(settings.corridor.approach_rad(track.cross_m)));
  }
  return track.bearing_rad - std::atan(error_m / lookahead_m);
}

double VectorField::course_rad(const Track& track) const {
  const double share = std::abs(track.cross_m) / corridor.width_m;
  if (!is_extended || share > 1) return track.bearing_rad + corridor.approach_rad(track.cross_m);
  const double pull = std::copysign(std::pow(share, exponent), track.cross_m);
  const double damping =
      exponent * std::pow(share, exponent - 1) * track.cross_speed_mps / (corridor.width_m * turn_rate_gain);
  return track.bearing_rad - corridor.entry_angle_rad * std::clamp(pull + damping, -2.0, 2.0);
}

}  // namespace lutra::control
