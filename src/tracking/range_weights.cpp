#include "tracking/range_weights.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lutra::tracking {
namespace {

constexpr double counts_per_log = 16;

}  // namespace

double RangeWeights::step() { return std::log(most_m / least_m) / (size - 1); }

double RangeWeights::mean() const { return std::accumulate(values.begin(), values.end(), 0.0) / size; }

RangeWeights RangeWeights::about(double range_m, double doubt) {
  RangeWeights weights;
  for (std::size_t i = 0; i < size; ++i)
    weights.values[i] = std::exp(-std::pow(std::log(RangeWeights::range_m(i) / range_m) / doubt, 2) / 2);
  return weights;
}

double RangeWeights::range_m(double index) { return least_m * std::exp(index * step()); }

Bytes RangeWeights::encode() const {
  const double greatest = std::ranges::max(values);
  Bytes bytes;
  for (const double value : values)
    bytes.push_back(
        static_cast<std::uint8_t>(std::min(std::round(counts_per_log * std::log(greatest / value)), 255.0)));
  return bytes;
}

std::optional<RangeWeights> RangeWeights::decode(const Bytes& bytes) {
  if (bytes.size() != size) return std::nullopt;
  RangeWeights weights;
  for (std::size_t i = 0; i < size; ++i) weights.values[i] = std::exp(-bytes[i] / counts_per_log);
  return weights;
}

RangeWeights RangeWeights::moved(double shift, double deviation) const {
  constexpr double last = size - 1;
  RangeWeights result;
  for (std::size_t i = 0; i < size; ++i) {
    const double from = std::clamp(static_cast<double>(i) - shift / step(), 0.0, last);
    const auto below = std::min(static_cast<std::size_t>(from), size - 2);
    result.values[i] = std::lerp(values[below], values[below + 1], from - below);
  }
  // Diffusion, in steps small enough to be stable.
  const double variance = std::min(std::pow(deviation / step(), 2), last * last);
  const int steps = static_cast<int>(std::ceil(variance / 0.4));
  for (int done = 0; done < steps; ++done) {
    const auto before = result.values;
    for (std::size_t i = 0; i < size; ++i) {
      const double sides = before[i > 0 ? i - 1 : i] + before[std::min(i + 1, size - 1)];
      result.values[i] += variance / steps * (sides / 2 - before[i]);
    }
  }
  return result;
}

RangeWeights RangeWeights::doubted(double chance) const {
  const double even = mean();
  RangeWeights result;
  for (std::size_t i = 0; i < size; ++i) result.values[i] = std::lerp(values[i], even, chance);
  return result;
}

double RangeWeights::quantile_m(double share) const {
  double left = share * mean() * size;
  std::size_t i = 0;
  for (; i + 1 < size && left > values[i]; ++i) left -= values[i];
  return std::clamp(range_m(static_cast<double>(i) - 0.5 + left / values[i]), least_m, most_m);
}

RangeWeights& RangeWeights::operator*=(const RangeWeights& other) {
  for (std::size_t i = 0; i < size; ++i) values[i] *= other.values[i];
  const double greatest = std::ranges::max(values);
  for (double& value : values) value /= greatest;
  return *this;
}

}  // namespace lutra::tracking
