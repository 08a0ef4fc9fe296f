#include "world/water_column.hpp"

#include <algorithm>

namespace lutra::world {
namespace {

// The part of the slow changes that is noise. The rest is bubbles, plankton and ducting.
constexpr double noise_share = 0.6;

}  // namespace

WaterColumn::Drift::Drift(Random random) {
  for (double& period_s : periods_s_) period_s *= random.uniform(0.7, 1.4);
  for (double& phase_rad : phases_rad_) phase_rad = random.uniform(0, 2 * pi);
}

double WaterColumn::Drift::at(double elapsed_s) const {
  double sum = 0;
  for (std::size_t i = 0; i < periods_s_.size(); ++i)
    sum += std::sin(2 * pi * elapsed_s / periods_s_[i] + phases_rad_[i]);
  return sum / static_cast<double>(periods_s_.size());
}

WaterColumn::WaterColumn(const Settings& settings, Random random)
    : top_mps_{settings.speed_mps},
      below_mps_{top_mps_ + settings.speed_step_mps.draw(random)},
      layer_depth_m_{settings.layer_depth_m.draw(random)},
      layer_loss_db_{settings.layer_loss_db.draw(random)},
      variation_db_{settings.variation_db.draw(random)},
      wind_db_per_mps_{settings.wind_db_per_mps.draw(random)},
      heave_{random.fork("heave")},
      noise_{random.fork("noise")},
      clarity_{random.fork("clarity")} {}

double WaterColumn::layer_depth_m(double elapsed_s) const {
  constexpr double heave_share = 0.25;
  return layer_depth_m_ * (1 + heave_share * heave_.at(elapsed_s));
}

double WaterColumn::noise_db(double wind_mps, double elapsed_s) const {
  constexpr double light_breeze_mps = 3;  // Crests begin to break above it.
  return wind_db_per_mps_ * std::max(0.0, wind_mps - light_breeze_mps) +
         noise_share * variation_db_ * noise_.at(elapsed_s);
}

double WaterColumn::extra_loss_db(double one_depth_m, double other_depth_m, double elapsed_s) const {
  constexpr double thickness_m = 2;
  const double top_m = layer_depth_m(elapsed_s) - thickness_m / 2;
  const auto share_above = [&](double depth_m) { return std::clamp((depth_m - top_m) / thickness_m, 0.0, 1.0); };
  return layer_loss_db_ * std::abs(share_above(one_depth_m) - share_above(other_depth_m)) +
         (1 - noise_share) * variation_db_ * clarity_.at(elapsed_s);
}

double WaterColumn::travel_s(double apart_m, double one_depth_m, double other_depth_m, double elapsed_s) const {
  const double layer_m = layer_depth_m(elapsed_s);
  const double above_m = layer_m - std::min(one_depth_m, other_depth_m);
  const double below_m = std::max(one_depth_m, other_depth_m) - layer_m;
  if (above_m <= 0 || below_m <= 0)
    return std::hypot(apart_m, one_depth_m - other_depth_m) / (below_m <= 0 ? top_mps_ : below_mps_);
  // Bisects for the place of crossing where Snell's law holds.
  double near_m = 0;
  double far_m = apart_m;
  while (far_m - near_m > 0.01) {
    const double at_m = (near_m + far_m) / 2;
    const bool is_too_far = at_m / std::hypot(at_m, above_m) / top_mps_ >
                            (apart_m - at_m) / std::hypot(apart_m - at_m, below_m) / below_mps_;
    (is_too_far ? far_m : near_m) = at_m;
  }
  return std::hypot(near_m, above_m) / top_mps_ + std::hypot(apart_m - near_m, below_m) / below_mps_;
}

}  // namespace lutra::world
