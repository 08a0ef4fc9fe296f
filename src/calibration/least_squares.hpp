#pragma once

#include <optional>
#include <span>
#include <vector>

namespace lutra::calibration {

/// One observation of a linear model: `value` is about the sum of each term times its coefficient.
struct Equation {
  std::vector<double> terms;
  double value = 0;
  double sigma = 1;
};

/// The coefficients that fit some equations best.
struct LinearFit {
  std::vector<double> coefficients;
  std::vector<double> covariance;  ///< Row by row, if the equations' sigmas are right.
  double misfit = 0;               ///< The deviation of the residuals, in sigmas.

  double predict(std::span<const double> terms) const;

  /// The standard deviation of that prediction, if the equations' sigmas are right.
  double sigma_of(std::span<const double> terms) const;
};

/// Weighted least squares. Empty unless the equations outnumber the coefficients and determine them all.
std::optional<LinearFit> fit_linear(std::span<const Equation> equations);

}  // namespace lutra::calibration
