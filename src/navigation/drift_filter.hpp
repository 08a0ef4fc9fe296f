#pragma once

#include <array>

#include "base/geodesy.hpp"

namespace lutra::navigation {

/// A Kalman filter of the drift, which is current plus leeway, and of how much faster the hull is than its speed table:
///
///     velocity over ground = drift + scale × the hull model's velocity through the water
///
/// The state is the drift to the north and east, and the scale. All three are slow random walks. On a steady course the
/// drift and the scale cannot be told apart; each change of thrust or heading separates them. When GNSS is lost, the
/// same equation gives the velocity for dead reckoning.
class DriftFilter {
public:
  /// The prediction step: the covariance grows with time.
  void advance(double elapsed_s);

  /// @param roughness_mps as HullModel gives it.
  /// @param elapsed_s the time that this measurement stands for.
  void measure(NorthEast ground_mps, NorthEast water_mps, double roughness_mps, double elapsed_s);

  /// Raises the drift's variance, so that the next few measurements determine it anew.
  void doubt_drift();

  /// Resets the whole filter.
  void doubt_all();

  NorthEast drift_mps() const { return {estimate_.state[0], estimate_.state[1]}; }
  double scale() const { return estimate_.state[2]; }
  NorthEast ground_velocity_mps(NorthEast water_mps) const { return drift_mps() + water_mps * scale(); }

  /// A bound that the drift's error seldom passes.
  double drift_doubt_mps() const;

  /// A bound on the mean error of ground_velocity_mps() since the last measurement.
  double velocity_doubt_mps(NorthEast water_mps) const;

  /// Whether the hull is stuck: it lies still under thrust that should move it. The filter is not updated meanwhile.
  bool is_held() const { return is_held_; }

private:
  struct Estimate {
    std::array<double, 3> state{0, 0, 1};  // Drift north and east, and the scale.
    std::array<double, 9> covariance{1, 0, 0, 0, 1, 0, 0, 0, 0.04};
  };

  bool lies_still(NorthEast ground_mps, NorthEast water_mps, double elapsed_s);
  void keep_statistics(NorthEast innovation_mps, NorthEast water_mps, double elapsed_s);

  Estimate estimate_;
  std::array<Estimate, 2> earlier_;  // A few seconds old, the oldest first.
  double since_kept_s_ = 0;
  double still_s_ = 0;
  bool is_held_ = false;
  double measured_s_ = 0;
  double since_measured_s_ = 0;
  double unsettled_mps_ = 2;
  NorthEast innovation_mps_;
  NorthEast usual_water_mps_;
  NorthEast usual_drift_mps_;
  double scatter_m2ps2_ = 0;
};

}  // namespace lutra::navigation
