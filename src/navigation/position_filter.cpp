#include "navigation/position_filter.hpp"

#include <Eigen/Core>

namespace lutra::navigation {
namespace {

using Matrix = Eigen::Map<Eigen::Matrix2d>;

constexpr double unknown_speed_mps = 3;

}  // namespace

PositionFilter::PositionFilter(NorthEast position_m, double deviation_m)
    : state_{position_m.north, 0, position_m.east, 0},
      covariance_{deviation_m * deviation_m, 0, 0, unknown_speed_mps * unknown_speed_mps} {}

void PositionFilter::predict(double elapsed_s, double acceleration_mps2) {
  const double t = elapsed_s;
  const Eigen::Matrix2d motion{{1, t}, {0, 1}};
  const Eigen::Matrix2d noise{{t * t * t / 3, t * t / 2}, {t * t / 2, t}};
  Matrix state{state_.data()};
  Matrix covariance{covariance_.data()};
  state = motion * state;
  covariance = (motion * covariance * motion.transpose() + acceleration_mps2 * acceleration_mps2 * noise).eval();
}

double PositionFilter::deviations_from(NorthEast position_m, double deviation_m) const {
  return (position_m - this->position_m()).length() / std::sqrt(position_variance_m2() + deviation_m * deviation_m);
}

void PositionFilter::measure(int row, NorthEast value, double deviation) {
  Matrix state{state_.data()};
  Matrix covariance{covariance_.data()};
  const Eigen::Vector2d gain = covariance.col(row) / (covariance(row, row) + deviation * deviation);
  state += gain * (Eigen::RowVector2d{value.north, value.east} - state.row(row));
  covariance -= gain * covariance.row(row);
}

}  // namespace lutra::navigation
