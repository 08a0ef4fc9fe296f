#pragma once

#include <algorithm>
#include <cmath>

namespace lutra::control {

/// Actuation of the two thrusters, each from -1 astern to 1 ahead.
struct Thrust {
  double port = 0;
  double starboard = 0;

  /// NaN becomes zero.
  Thrust clamped(double limit = 1) const {
    const auto clamp = [&](double value) { return std::isnan(value) ? 0 : std::clamp(value, -limit, limit); };
    return {clamp(port), clamp(starboard)};
  }
  friend bool operator==(const Thrust&, const Thrust&) = default;
};

/// The bollard pull of both propellers together. NTNU's keys give each thruster's force on this same scale.
inline constexpr double full_ahead_n = 239.364;
inline constexpr double full_astern_n = -135;

/// Force grows with the square of actuation.
inline double force_n(double actuation) {
  return actuation * actuation * (actuation < 0 ? full_astern_n : full_ahead_n);
}

inline double actuation_for(double force_n) {
  return force_n < 0 ? -std::sqrt(force_n / full_astern_n) : std::sqrt(force_n / full_ahead_n);
}

/// Shares a forward and a turning force between the thrusters. Where they cannot give both, turning goes first.
inline Thrust allocate(double forward_n, double turning_n, double least_n, double most_n) {
  const double half_span_n = (most_n - least_n) / 2;
  turning_n = std::clamp(turning_n, -half_span_n, half_span_n);
  // With no forward force, the turn is limited to what the astern thruster can balance, so that the boat stays on the
  // spot.
  if (forward_n == 0) turning_n = std::clamp(turning_n, least_n, -least_n);
  forward_n = std::max(least_n + std::abs(turning_n), std::min(forward_n, most_n - std::abs(turning_n)));
  return {actuation_for(forward_n + turning_n), actuation_for(forward_n - turning_n)};
}

}  // namespace lutra::control
