#include "calibration/gains.hpp"

#include <algorithm>
#include <cmath>

namespace lutra::calibration {
namespace {

// The slope of the best line through the origin. The top of the table is left out, where the motors level off.
double slope_of(const std::vector<double>& from, const std::vector<double>& to, const control::SpeedTable& speeds) {
  constexpr double highest_share = 0.85;
  double products = 0;
  double squares = 0;
  for (std::size_t row = 0; row < from.size() && speeds.actuation[row] <= highest_share * speeds.actuation.back();
       ++row) {
    products += from[row] * to[row];
    squares += from[row] * from[row];
  }
  return products / squares;
}

}  // namespace

Gains design_gains(const SteeringFit& steering, const control::SpeedTable& speeds, double coasting_s) {
  // At the loop's frequency, the delay may cost this much phase. A delay that is shorter than the time between a
  // compass's readings cannot be measured, and is not counted on.
  constexpr double most_lag_rad = 0.35;
  constexpr double least_delay_s = 0.165;
  // The hull's own damping is not counted on, since it is lost at speed.
  constexpr double damping_ratio = 0.55;
  // With more for each radian, the orders change faster than the thrust may ramp, and a fast hull weaves.
  constexpr double most_yaw_gain = 6;
  // The way back to the track is this much slower than the heading. A quicker one would follow the errors of GNSS.
  constexpr double track_slowness = 5.8;
  constexpr double longest_lookahead_m = 20;
  // With the crab angle measured, the path's integral only has to work off the difference between the motors.
  constexpr double path_integral_s = 190;
  // The feedforward does most of the speed's work, so its loop is gentle.
  constexpr double speed_loop_gain = 0.4;
  constexpr double speed_slowness = 6;
  constexpr double level_share = 0.92;

  Gains gains;
  const double frequency_radps = most_lag_rad / std::max(steering.delay_s, least_delay_s);
  const double yaw_radps = std::min(frequency_radps, std::sqrt(most_yaw_gain * steering.authority_radps2));
  gains.yaw_frequency_radps = yaw_radps;
  gains.yaw = {yaw_radps * yaw_radps / steering.authority_radps2, 0,
               2 * damping_ratio * yaw_radps / steering.authority_radps2};
  gains.lookahead_m = std::min(track_slowness * speeds.mps.back() / frequency_radps, longest_lookahead_m);
  gains.path_integral_mps = gains.lookahead_m / path_integral_s;
  gains.rpm_per_mps = slope_of(speeds.mps, speeds.rpm, speeds);
  gains.rpm_per_actuation = slope_of(speeds.actuation, speeds.rpm, speeds);
  gains.speed = {speed_loop_gain * gains.rpm_per_mps, gains.rpm_per_mps / (speed_slowness * coasting_s), 0};
  gains.shares_saturation = speeds.actuation.back() >= 1 && speeds.rpm.back() < level_share * gains.rpm_per_actuation;
  return gains;
}

}  // namespace lutra::calibration
