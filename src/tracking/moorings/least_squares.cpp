#include "tracking/moorings/least_squares.hpp"

#include <algorithm>
#include <cmath>

namespace lutra::tracking::moorings {
namespace {

// Four sums, so that the additions need not wait for each other.
double dot_product(const double* a, const double* b, std::size_t count) {
  std::array<double, 4> sums{};
  std::size_t i = 0;
  for (; i + 4 <= count; i += 4) {
    sums[0] += a[i] * b[i];
    sums[1] += a[i + 1] * b[i + 1];
    sums[2] += a[i + 2] * b[i + 2];
    sums[3] += a[i + 3] * b[i + 3];
  }
  for (; i < count; ++i) sums[0] += a[i] * b[i];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

void merge_alike(Terms& terms) {
  std::ranges::sort(terms, {}, &Term::unknown);
  std::size_t kept = 0;
  for (const Term& term : terms) {
    if (kept > 0 && terms[kept - 1].unknown == term.unknown) {
      terms[kept - 1].slope += term.slope;
    } else {
      terms[kept++] = term;
    }
  }
  terms.resize(kept);
}

}  // namespace

double sigma_of(const Draws& draws) {
  return std::sqrt(dot_product(draws.data(), draws.data(), draw_count) / draw_count);
}

void FitDraws::add_to(Draws& draws, const Terms& terms) const {
  for (const Term& term : terms) {
    for (std::size_t n = 0; n < draw_count; ++n) draws[n] += term.slope * of_unknowns_[term.unknown][n];
  }
}

void NormalEquations::add_square(const Terms& terms, double weight) {
  if (terms.empty()) return;
  const std::size_t first = std::ranges::min(terms, {}, &Term::unknown).unknown;
  for (const Term& a : terms) {
    std::vector<double>& row = rows_[a.unknown];
    if (const std::size_t size = a.unknown - first + 1; row.size() < size) {
      row.reserve(size);
      row.resize(size);
    }
    for (const Term& b : terms) {
      if (b.unknown <= a.unknown) row[a.unknown - b.unknown] += weight * a.slope * b.slope;
    }
  }
}

void NormalEquations::add(const Terms& terms, double residual, double weight) {
  add_square(terms, weight);
  for (const Term& term : terms) pulls_[term.unknown] += weight * term.slope * residual;
}

// The own unknowns are made orthogonal, by Gram and Schmidt. What each of them explains is then taken out again.
void NormalEquations::add_ping(std::span<PingRow> rows, std::size_t own_count) {
  for (const PingRow& row : rows) add(row.terms, row.residual, row.weight);
  Terms explained;
  for (std::size_t own = 0; own < own_count; ++own) {
    std::array<double, 3> products{};
    double residual = 0;
    explained.clear();
    for (const PingRow& row : rows) {
      const double slope = row.weight * row.own_slopes[own];
      for (std::size_t other = own; other < own_count; ++other) products[other] += slope * row.own_slopes[other];
      residual += slope * row.residual;
      for (const Term& term : row.terms) explained.push_back({term.unknown, slope * term.slope});
    }
    if (products[own] <= 0) continue;
    merge_alike(explained);
    add_square(explained, -1 / products[own]);
    for (const Term& term : explained) pulls_[term.unknown] -= term.slope * residual / products[own];
    for (PingRow& row : rows) {
      for (std::size_t other = own + 1; other < own_count; ++other)
        row.own_slopes[other] -= row.own_slopes[own] * products[other] / products[own];
    }
  }
}

std::vector<double> NormalEquations::solve() {
  // An unknown that nothing determines has a pivot of mere rounding errors.
  constexpr double least_pivot_share = 1e-13;
  constexpr double least_pivot = 1e-14;
  std::vector<double> values = pulls_;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    std::vector<double>& row = rows_[i];
    for (std::size_t d = row.size() - 1; d > 0; --d) {
      const std::vector<double>& above = rows_[i - d];
      const std::size_t shared = std::min(row.size() - d, above.size()) - 1;
      row[d] = (row[d] - dot_product(row.data() + d + 1, above.data() + 1, shared)) / above[0];
      values[i] -= row[d] * values[i - d];
    }
    const double pivot = row[0] - dot_product(row.data() + 1, row.data() + 1, row.size() - 1);
    row[0] = std::sqrt(std::max({pivot, least_pivot_share * row[0], least_pivot}));
    values[i] /= row[0];
  }
  substitute_back(values);
  return values;
}

void NormalEquations::substitute_back(std::vector<double>& values) const {
  for (std::size_t i = rows_.size(); i-- > 0;) {
    values[i] /= rows_[i][0];
    for (std::size_t d = 1; d < rows_[i].size(); ++d) values[i - d] -= rows_[i][d] * values[i];
  }
}

FitDraws NormalEquations::draw(Random random) const {
  FitDraws draws;
  draws.of_unknowns_.resize(rows_.size());
  std::vector<double> values(rows_.size());
  for (std::size_t n = 0; n < draw_count; ++n) {
    for (double& value : values) value = random.normal();
    substitute_back(values);
    for (std::size_t i = 0; i < values.size(); ++i) draws.of_unknowns_[i][n] = static_cast<float>(values[i]);
  }
  return draws;
}

// With Z = A^-1, and the sums over the rows k below j that reach column j, from the last column to the first:
//
//     Z_ij = -sum Z_ik L_kj / L_jj,    Z_jj = 1 / L_jj^2 - sum Z_kj L_kj / L_jj
void NormalEquations::invert() {
  std::vector<std::size_t> below;  // From the last row up.
  std::vector<double> factors;
  std::vector<double> sums;
  for (std::size_t j = rows_.size(); j-- > 0;) {
    std::erase_if(below, [&](std::size_t i) { return rows_[i].size() <= i - j; });
    const double pivot = rows_[j][0];
    factors.clear();
    for (const std::size_t i : below) factors.push_back(rows_[i][i - j] / pivot);
    sums.assign(below.size(), 0);
    for (std::size_t a = 0; a < below.size(); ++a) {
      const double* row = rows_[below[a]].data();
      double sum = row[0] * factors[a];
      for (std::size_t b = a + 1; b < below.size(); ++b) {
        const double entry = row[below[a] - below[b]];
        sum += entry * factors[b];
        sums[b] += entry * factors[a];
      }
      sums[a] += sum;
    }
    for (std::size_t a = 0; a < below.size(); ++a) rows_[below[a]][below[a] - j] = -sums[a];
    rows_[j][0] = 1 / (pivot * pivot) + dot_product(sums.data(), factors.data(), sums.size());
    below.push_back(j);
  }
}

double NormalEquations::variance(const Terms& terms) const {
  double sum = 0;
  for (const Term& a : terms) {
    for (const Term& b : terms) {
      const auto [low, high] = std::minmax(a.unknown, b.unknown);
      sum += a.slope * b.slope * rows_[high].at(high - low);
    }
  }
  return std::max(sum, 0.0);
}

void VarianceEstimate::add(double square, double leverage, double count) {
  squares_ += square;
  freedom_ += count * std::clamp(1 - leverage, 0.0, 1.0);
}

Directness::Directness(double residual_m, double sigma_m) {
  constexpr double freedom = 5;
  constexpr double peak = 0.3796;  // Of Student's density with that freedom.
  constexpr double echo_share = 0.15;
  constexpr double early_share = 0.01;
  const double spread = 1 + residual_m * residual_m / (freedom * sigma_m * sigma_m);
  const double direct = (1 - echo_share - early_share) * peak / (sigma_m * spread * spread * spread);
  const double echo_m = std::max(20.0, 8 * sigma_m);
  const double reach = 1 + std::abs(residual_m) / echo_m;
  density = direct + (residual_m > 0 ? echo_share : early_share) / (echo_m * reach * reach);
  chance = direct / density;
  square = chance * (freedom + 1) / (freedom * spread) * residual_m * residual_m;
  // The factor makes the weights' mean equal to the information in such an arrival.
  share = chance * (freedom + 1) / (freedom * spread) * (freedom + 1) / (freedom + 3);
}

}  // namespace lutra::tracking::moorings
