#include "calibration/gains.hpp"

#include <algorithm>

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
  Gains gains;
  gains.yaw_frequency_radps = 2;
  gains.yaw = {4 / steering.authority_radps2, 0, 1};
  gains.lookahead_m = 8;
  gains.rpm_per_mps = slope_of(speeds.mps, speeds.rpm, speeds);
  gains.rpm_per_actuation = slope_of(speeds.actuation, speeds.rpm, speeds);
  gains.speed = {0.4 * gains.rpm_per_mps, gains.rpm_per_mps / (6 * coasting_s), 0};
  return gains;
}

}  // namespace lutra::calibration
