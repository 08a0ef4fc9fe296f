#pragma once

#include <array>

#include "base/geodesy.hpp"

namespace lutra::navigation {

/// A Kalman filter of level position and velocity. Both axes have the same noise, so they share one covariance.
class PositionFilter {
public:
  PositionFilter(NorthEast position_m, double deviation_m);

  /// @param acceleration_mps2 how much the boat's velocity may change in a second.
  void predict(double elapsed_s, double acceleration_mps2);

  /// How many standard deviations from the estimate a measured position is.
  double deviations_from(NorthEast position_m, double deviation_m) const;

  void measure_position(NorthEast position_m, double deviation_m) { measure(0, position_m, deviation_m); }
  void measure_velocity(NorthEast velocity_mps, double deviation_mps) { measure(1, velocity_mps, deviation_mps); }

  /// Moves the origin to the estimate.
  void recentre() { state_[0] = state_[2] = 0; }

  NorthEast position_m() const { return {state_[0], state_[2]}; }
  NorthEast velocity_mps() const { return {state_[1], state_[3]}; }
  double position_variance_m2() const { return covariance_[0]; }
  double velocity_variance_m2ps2() const { return covariance_[3]; }

private:
  void measure(int row, NorthEast value, double deviation);

  // Column-major 2 × 2 matrices; the state's columns are north and east.
  std::array<double, 4> state_;
  std::array<double, 4> covariance_;
};

}  // namespace lutra::navigation
