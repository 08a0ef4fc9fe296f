#include "calibration/least_squares.hpp"

#include <cmath>
#include <numeric>

#include <Eigen/Cholesky>

namespace lutra::calibration {

double LinearFit::predict(std::span<const double> terms) const {
  return std::inner_product(terms.begin(), terms.end(), coefficients.begin(), 0.0);
}

double LinearFit::sigma_of(std::span<const double> terms) const {
  double variance = 0;
  for (std::size_t row = 0; row < terms.size(); ++row) {
    for (std::size_t column = 0; column < terms.size(); ++column)
      variance += terms[row] * covariance[row * terms.size() + column] * terms[column];
  }
  return std::sqrt(std::max(variance, 0.0));
}

std::optional<LinearFit> fit_linear(std::span<const Equation> equations) {
  if (equations.empty() || equations.size() <= equations.front().terms.size()) return std::nullopt;
  const auto size = static_cast<Eigen::Index>(equations.front().terms.size());
  Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(size, size);
  Eigen::VectorXd right = Eigen::VectorXd::Zero(size);
  for (const Equation& equation : equations) {
    const Eigen::VectorXd terms = Eigen::Map<const Eigen::VectorXd>{equation.terms.data(), size} / equation.sigma;
    normal += terms.lazyProduct(terms.transpose());
    right += terms * (equation.value / equation.sigma);
  }
  const Eigen::LLT<Eigen::MatrixXd> solver{normal};
  if (solver.info() != Eigen::Success) return std::nullopt;

  LinearFit fit;
  const auto append_solution = [&](std::vector<double>& to, const Eigen::VectorXd& side) {
    const Eigen::VectorXd solution = solver.solve(side);
    to.insert(to.end(), solution.begin(), solution.end());
  };
  append_solution(fit.coefficients, right);
  for (Eigen::Index row = 0; row < size; ++row) append_solution(fit.covariance, Eigen::VectorXd::Unit(size, row));
  double squares = 0;
  for (const Equation& equation : equations)
    squares += std::pow((equation.value - fit.predict(equation.terms)) / equation.sigma, 2);
  fit.misfit = std::sqrt(squares / static_cast<double>(equations.size() - fit.coefficients.size()));
  return std::isfinite(fit.misfit) ? std::optional{fit} : std::nullopt;
}

}  // namespace lutra::calibration
