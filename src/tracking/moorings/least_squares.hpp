#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/random.hpp"

/// @file Weighted least squares for many unknowns, of which each equation has few. All residuals are in metres.

namespace lutra::tracking::moorings {

/// How much a modelled value grows with one unknown.
struct Term {
  std::size_t unknown = 0;
  double slope = 0;
};
using Terms = std::vector<Term>;

/// Errors that one quantity may have. They are drawn from a fit's posterior, so the n-th errors of all quantities go
/// together, and the doubt of anything that is computed from them is the scatter of the same computation on the draws.
inline constexpr std::size_t draw_count = 32;
using Draws = std::array<double, draw_count>;

/// The root of their mean square.
double sigma_of(const Draws& draws);

/// The draws of all of a fit's unknowns.
class FitDraws {
public:
  /// Adds the error of the sum of those terms to `draws`.
  void add_to(Draws& draws, const Terms& terms) const;

private:
  friend class NormalEquations;
  std::vector<std::array<float, draw_count>> of_unknowns_;
};

/// One arrival of a ping: the measured value less the modelled one, and how the latter changes with the unknowns.
struct PingRow {
  Terms terms;
  std::array<double, 3> own_slopes{};  ///< For the ping's own unknowns: its time of sending, and perhaps its place.
  double residual = 0;
  double weight = 0;
};

/// The normal equations A x = b, solved by A = L L^T. Each row of A is kept only from its first entry to the diagonal,
/// which is where L can differ from zero. So with the unknowns in order of time, and the timeless ones last, the cost
/// is linear in the length of the study. Add all equations, and then call solve(), draw() and invert() in that order.
class NormalEquations {
public:
  explicit NormalEquations(std::size_t unknowns) : rows_(unknowns, std::vector<double>(1)), pulls_(unknowns) {}

  void add(const Terms& terms, double residual, double weight);

  /// Adds a ping's arrivals, and eliminates the first `own_count` of its own unknowns (a Schur complement).
  void add_ping(std::span<PingRow> rows, std::size_t own_count);

  /// The change of each unknown that fits best.
  std::vector<double> solve();

  /// Draws x = L^-T z for standard normal z, which has the covariance A^-1.
  FitDraws draw(Random random) const;

  /// Replaces L with the same entries of A^-1, by Takahashi's recursion.
  void invert();

  /// The posterior variance of a sum of terms that stood in one equation.
  double variance(const Terms& terms) const;

private:
  void add_square(const Terms& terms, double weight);
  void substitute_back(std::vector<double>& values) const;

  std::vector<std::vector<double>> rows_;  // rows_[i][d] is the entry in row i and column i - d.
  std::vector<double> pulls_;
};

/// Learns a variance from the equations that have it, by MacKay's fixed point of the marginal likelihood: the sum of
/// their squared residuals, over their count less what the fit spent on them. A guess counts as one equation more, and
/// holds where the data say nothing.
class VarianceEstimate {
public:
  explicit VarianceEstimate(double guess) : squares_{guess} {}

  /// @param leverage the equation's posterior variance, as a share of the variance that it was given.
  void add(double square, double leverage, double count = 1);
  double value() const { return squares_ / freedom_; }

private:
  double squares_;
  double freedom_ = 1;
};

/// What a residual says of its arrival. A direct arrival's noise has Student's distribution. An echo is late by tens of
/// metres, and a false detection may be early too.
struct Directness {
  Directness(double residual_m, double sigma_m);

  double density;  ///< Of that residual, whatever its cause.
  double chance;   ///< That the arrival is direct.
  double share;    ///< Of the weight 1 / sigma^2, which the arrival deserves.
  double square;   ///< What it adds to an estimate of sigma^2.
};

}  // namespace lutra::tracking::moorings
