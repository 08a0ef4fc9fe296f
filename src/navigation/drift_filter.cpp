#include "navigation/drift_filter.hpp"

#include <algorithm>

#include <Eigen/Core>
#include <Eigen/LU>

#include "navigation/smoothing.hpp"

namespace lutra::navigation {
namespace {

using Covariance = Eigen::Map<Eigen::Matrix3d>;

// The first two make the drift follow a change with a time constant of 8 s, which averages out waves.
constexpr double noise_mps = 0.25;  // Of one second's measurements taken together.
constexpr double drift_walk_mps = 0.03;
constexpr double scale_walk = 0.002;
constexpr double least_scale = 0.4;
constexpr double most_scale = 1.6;

// No one scale fits the table at every speed.
constexpr double table_error_share = 0.08;
constexpr double deviations_in_doubt = 2.5;

constexpr double squared(double value) { return value * value; }

}  // namespace

void DriftFilter::advance(double elapsed_s) {
  const Estimate unknown;
  Covariance covariance{estimate_.covariance.data()};
  for (const int axis : {0, 1}) {
    if (covariance(axis, axis) < unknown.covariance.front())
      covariance(axis, axis) += squared(drift_walk_mps) * elapsed_s;
  }
  if (covariance(2, 2) < unknown.covariance.back()) covariance(2, 2) += squared(scale_walk) * elapsed_s;
  since_measured_s_ += elapsed_s;
}

void DriftFilter::doubt_drift() {
  Covariance{estimate_.covariance.data()}.topLeftCorner<2, 2>().diagonal().array() += 1;
}

void DriftFilter::doubt_all() { *this = {}; }

// Detects a snagged hull, from which the filter would learn a false drift that cancels the thrust.
bool DriftFilter::lies_still(NorthEast ground_mps, NorthEast water_mps, double elapsed_s) {
  constexpr double nil_mps = 0.15;
  constexpr double clearly_moving_mps = 0.4;
  constexpr double least_still_s = 1.5;
  if (ground_mps.length() > nil_mps) {
    // One noisy velocity does not free a hull.
    still_s_ = std::max(0.0, std::min(still_s_, least_still_s) - elapsed_s);
    is_held_ = is_held_ && still_s_ > 0;
    return is_held_;
  }
  const auto& [north, east, scale] = earlier_.front().state;
  const bool should_move = (NorthEast{north, east} + water_mps * scale).length() > clearly_moving_mps;
  if (!is_held_ && (!should_move || water_mps.length() < nil_mps)) {
    still_s_ = 0;
    return false;
  }
  still_s_ += elapsed_s;
  if (!is_held_ && still_s_ >= least_still_s) {
    // What was learnt while the hull came to a stop is wrong too.
    estimate_ = earlier_.back() = earlier_.front();
    innovation_mps_ = {};
    is_held_ = true;
  }
  return true;
}

void DriftFilter::measure(NorthEast ground_mps, NorthEast water_mps, double roughness_mps, double elapsed_s) {
  if (lies_still(ground_mps, water_mps, elapsed_s)) return;
  Eigen::Map<Eigen::Vector3d> state{estimate_.state.data()};
  Covariance covariance{estimate_.covariance.data()};
  const NorthEast innovation_mps = ground_mps - ground_velocity_mps(water_mps);
  const Eigen::Matrix<double, 2, 3> model{{1, 0, water_mps.north}, {0, 1, water_mps.east}};
  const Eigen::Matrix2d noise = Eigen::Matrix2d::Identity() * (squared(noise_mps) + squared(roughness_mps)) / elapsed_s;
  const Eigen::Matrix<double, 3, 2> gain =
      covariance * model.transpose() * (model * covariance * model.transpose() + noise).inverse();
  state += gain * Eigen::Vector2d{innovation_mps.north, innovation_mps.east};
  state(2) = std::clamp(state(2), least_scale, most_scale);
  const Eigen::Matrix3d updated = covariance - gain * model * covariance;
  covariance = (updated + updated.transpose()) / 2;

  // An error that persists means that the water has changed faster than the filter allows.
  constexpr double usual_error_mps = 0.25;
  covariance.topLeftCorner<2, 2>().diagonal().array() +=
      squared(std::max(0.0, innovation_mps_.length() - usual_error_mps)) * elapsed_s;
  const double variance_m2ps2 = (model * covariance * model.transpose()).diagonal().maxCoeff();
  unsettled_mps_ =
      deviations_in_doubt * std::max(0.0, std::sqrt(variance_m2ps2) - std::sqrt(noise_mps * drift_walk_mps));
  keep_statistics(innovation_mps, water_mps, elapsed_s);
}

void DriftFilter::keep_statistics(NorthEast innovation_mps, NorthEast water_mps, double elapsed_s) {
  constexpr double keeping_period_s = 3;
  since_kept_s_ += elapsed_s;
  if (since_kept_s_ >= keeping_period_s) {
    earlier_ = {earlier_.back(), estimate_};
    since_kept_s_ = 0;
  }
  since_measured_s_ = 0;
  measured_s_ += elapsed_s;
  smooth(innovation_mps_, innovation_mps, elapsed_s, 4);
  smooth(usual_water_mps_, water_mps, elapsed_s, noise_mps / drift_walk_mps);
  // The first seconds' estimates are soon forgotten.
  const double memory_s = std::min(measured_s_ / 4, 60.0);
  smooth(usual_drift_mps_, drift_mps(), elapsed_s, memory_s);
  // The scatter measures gusts, which recur. It is capped, since one large change does not predict another.
  constexpr double most_scatter_mps = 0.2;
  smooth(scatter_m2ps2_, squared(std::min((drift_mps() - usual_drift_mps_).length(), most_scatter_mps)), elapsed_s,
         memory_s);
}

double DriftFilter::drift_doubt_mps() const {
  const double variance_m2ps2 = std::max(estimate_.covariance[0], estimate_.covariance[4]);
  return deviations_in_doubt * std::sqrt(variance_m2ps2) + innovation_mps_.length() +
         table_error_share * usual_water_mps_.length();
}

// Errors of the scale and of the drift cancel for as long as the boat sails on as it did.
double DriftFilter::velocity_doubt_mps(NorthEast water_mps) const {
  constexpr double least_mps = 0.06;
  constexpr double tide_mps2 = 0.001;
  constexpr double most_change_mps = 2;
  const double scale_doubt = deviations_in_doubt * std::sqrt(estimate_.covariance.back()) + table_error_share;
  return least_mps + unsettled_mps_ + innovation_mps_.length() + 2 * std::sqrt(scatter_m2ps2_) +
         scale_doubt * (water_mps - usual_water_mps_).length() +
         std::min(tide_mps2 * since_measured_s_, most_change_mps);
}

}  // namespace lutra::navigation
