#include "tracking/hearing_evidence.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lutra::tracking {
namespace {

constexpr std::array<double, thrust_losses.size()> thrust_loss_priors{0.05, 0.2, 0.5, 0.2, 0.05};

// The shares of pings heard at close range, each with its prior.
constexpr std::array<std::pair<double, double>, 4> hearing_ceilings{{{0.02, 0.02}, {0.75, 0.08}, {0.9, 0.2}, {1, 0.7}}};

// The range wanders by about a fifth in an hour, and now and then leaps, as when a front passes.
double wander_in(double seconds) { return 0.2 * std::sqrt(seconds / 3600); }
double leap_chance_in(double seconds) { return -std::expm1(-seconds / (4 * 3600)); }

}  // namespace

HearingEvidence::HearingEvidence() {
  for (std::size_t loss = 0; loss < thrust_losses.size(); ++loss) {
    for (const auto& [ceiling, prior] : hearing_ceilings)
      layers_.push_back({loss, ceiling, thrust_loss_priors[loss] * prior, {}});
  }
}

void HearingEvidence::add(const HearingChances& chances, bool was_heard, double weight) {
  for (Layer& layer : layers_) {
    for (std::size_t i = 0; i < RangeWeights::size; ++i) {
      const double chance = std::min(layer.ceiling * chances[layer.loss].values[i], 0.998);
      layer.likelihood.values[i] *= std::pow(was_heard ? chance : 1 - chance, weight);
    }
  }
  normalise();
}

void HearingEvidence::age(double seconds, double deviation) {
  const double leap = leap_chance_in(seconds);
  const double mean = ranges().mean();
  for (Layer& layer : layers_) {
    layer.likelihood = layer.likelihood.moved(0, std::hypot(wander_in(seconds), deviation));
    for (double& value : layer.likelihood.values) value = std::lerp(value, mean, leap);
  }
}

RangeWeights HearingEvidence::aged(const RangeWeights& weights, double seconds) {
  return weights.moved(0, wander_in(seconds)).doubted(leap_chance_in(seconds));
}

RangeWeights HearingEvidence::ranges() const {
  RangeWeights sum;
  sum.values.fill(0);
  for (const Layer& layer : layers_) {
    for (std::size_t i = 0; i < RangeWeights::size; ++i) sum.values[i] += layer.prior * layer.likelihood.values[i];
  }
  return sum;
}

double HearingEvidence::thrust_loss(const RangeWeights& others) const {
  double sum = 0;
  double total = 0;
  for (const Layer& layer : layers_) {
    const auto& values = layer.likelihood.values;
    const double weight = layer.prior * std::inner_product(values.begin(), values.end(), others.values.begin(), 0.0);
    sum += weight * thrust_losses[layer.loss];
    total += weight;
  }
  return sum / total;
}

void HearingEvidence::normalise() {
  constexpr double least = 1e-30;
  const double greatest = std::ranges::max(ranges().values);
  for (Layer& layer : layers_) {
    for (double& value : layer.likelihood.values) value = std::max(value / greatest, least);
  }
}

}  // namespace lutra::tracking
