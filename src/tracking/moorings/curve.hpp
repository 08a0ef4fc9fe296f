#pragma once

#include "tracking/moorings/least_squares.hpp"

namespace lutra::tracking::moorings {

/// An unknown function of time. It is linear between its knots, and beyond the outer ones. Its values at the knots are
/// unknowns of a fit, and a random walk of unknown vigour keeps them smooth.
class Curve {
public:
  enum class Walk : std::uint8_t {
    of_value,  ///< The value changes in t seconds with the variance q t.
    of_slope,  ///< The slope does, as a clock's drift does when the water warms.
  };

  struct Knot {
    double time_s = 0;
    double value = 0;
    std::size_t unknown = 0;
  };

  Curve() = default;
  explicit Curve(Walk walk) : walk_{walk} {}

  /// Adds knots about `spacing_s` apart, from `margin_s` before each run of the times to as long after it. A run ends
  /// at a gap of `longest_gap_s`, which must be over twice the margin. @param times_s in order.
  void cover(std::span<const double> times_s, double spacing_s, double margin_s, double longest_gap_s);

  /// Zero if there are no knots.
  double at(double time_s) const;

  /// Appends how `factor` times the value at that time depends on the unknowns.
  void append_terms(double time_s, double factor, Terms& terms) const;

  /// Adds the equations that keep it smooth. @param vigour is q above.
  void add_smoothness(double vigour, NormalEquations& equations) const;

  /// Adds what the fitted curve says of q. @param equations have been inverted.
  void learn_smoothness(double vigour, const NormalEquations& equations, VarianceEstimate& estimate) const;

  void move(const std::vector<double>& changes);

  std::vector<Knot> knots;

private:
  // A step of the random walk.
  struct Bend {
    Terms terms;
    double value = 0;
    double span_s = 0;
  };

  std::size_t bend_count() const;
  Bend bend(std::size_t first) const;
  std::pair<std::size_t, double> interval_of(double time_s) const;

  Walk walk_ = Walk::of_slope;
};

/// Numbers the knots of all the curves in order of time, and returns their count.
/// @param curves each with how far its times are ahead of the others'.
std::size_t number_knots(const std::vector<std::pair<Curve*, double>>& curves);

/// What is assumed of a clock until the data tell more: its drift, and the wander of that in an hour.
inline constexpr double usual_drift = 50e-6;
inline constexpr double usual_wander = 0.3e-6;

/// Clocks and delays are kept as the metres that sound goes in that time, at this speed.
inline constexpr double nominal_speed_mps = 1480;
inline constexpr double usual_clock_vigour = usual_wander * usual_wander * nominal_speed_mps * nominal_speed_mps / 3600;

}  // namespace lutra::tracking::moorings
