#include "tracking/hearing_evidence.hpp"

#include <algorithm>
#include <numeric>

#include "tracking/hearing.hpp"

namespace lutra::tracking {
namespace {

const double range_step = std::log(RangeWeights::most_m / RangeWeights::least_m) / (RangeWeights::size - 1);
constexpr double counts_per_log = 16;

struct Guess {
  double value;
  double prior;
};
constexpr std::array<Guess, 5> thrust_losses{{{0.5, 0.05}, {0.75, 0.2}, {1, 0.5}, {1.25, 0.2}, {1.5, 0.05}}};
constexpr std::array<Guess, 4> hearing_ceilings{{{0.02, 0.02}, {0.75, 0.13}, {0.9, 0.3}, {0.99, 0.55}}};

// The range wanders by about a fifth in an hour, and now and then leaps, as when a front passes.
double wander_in(double seconds) { return 0.2 * std::sqrt(seconds / 3600); }
double leap_chance_in(double seconds) { return -std::expm1(-seconds / (4 * 3600)); }

double mean_weight(const RangeWeights& weights) {
  return std::accumulate(weights.values.begin(), weights.values.end(), 0.0) / RangeWeights::size;
}

// The chance of hearing a fish whose place is known only up to a Gaussian.
class BlurredHearing {
public:
  BlurredHearing() {
    // A sunflower's spiral spreads points evenly, here over the Gaussian's mass.
    constexpr int points = 256;
    constexpr double golden_angle_rad = 2.399963;
    for (int point = 0; point < points; ++point) {
      const NorthEast offset =
          NorthEast::polar(std::sqrt(-2 * std::log(1 - (point + 0.5) / points)), point * golden_angle_rad);
      for (std::size_t row = 0; row + 1 < rows; ++row) {
        const double sigma = static_cast<double>(row) / (rows - 1);
        const HearingModel hearing{std::sqrt(1 - sigma * sigma)};
        for (std::size_t column = 0; column < columns; ++column) {
          const NorthEast middle{farthest * static_cast<double>(column) / (columns - 1), 0};
          table_[row][column] += hearing.chance((middle + offset * sigma).length()) / points;
        }
      }
    }
  }

  double chance(double distance_m, double sigma_m, double range_m) const {
    const double unit_m = std::sqrt(sigma_m * sigma_m + range_m * range_m);
    const double x = distance_m / unit_m / farthest * (columns - 1);
    const double y = sigma_m / unit_m * (rows - 1);
    if (!(x < columns - 1 && y < rows - 1)) return 0;
    const auto column = static_cast<std::size_t>(x);
    const auto row = static_cast<std::size_t>(y);
    const auto along = [&](const auto& values) { return std::lerp(values[column], values[column + 1], x - column); };
    return std::lerp(along(table_[row]), along(table_[row + 1]), y - row);
  }

private:
  // Distances and sigmas are in units of the hypotenuse of sigma and range.
  static constexpr double farthest = 4;
  static constexpr std::size_t columns = 41;
  static constexpr std::size_t rows = 17;
  std::array<std::array<double, columns>, rows> table_{};
};

// @param share the part of the quiet range that the propellers leave.
double chance_in(const Exposure& exposure, double quiet_range_m, double share) {
  // The standard deviation, on each axis and in ranges, of where a fish is that a receiver has heard.
  constexpr double heard_within = 0.655;
  static const BlurredHearing blurred;
  const double finder_m2 = std::pow(heard_within * quiet_range_m, 2) + std::pow(exposure.swum_m, 2);
  const double trust = finder_m2 / (finder_m2 + exposure.sigma_m * exposure.sigma_m);
  const NorthEast fish_m = exposure.finder_m * (1 - trust) + exposure.estimate_m * trust;
  return blurred.chance(fish_m.length(), std::sqrt(finder_m2 * (1 - trust)), quiet_range_m * share);
}

// For each range, the chance that a ping at one of those moments is within hearing.
RangeWeights chances_in(const std::vector<Exposure>& moments, double thrust_loss, double scale) {
  RangeWeights chances;
  chances.values.fill(0);
  for (const Exposure& moment : moments) {
    const double share = HearingModel{.quiet_range_m = 1, .thrust_loss = thrust_loss}.range_m(moment.rpm);
    for (std::size_t i = 0; share > 0 && i < RangeWeights::size; ++i)
      chances.values[i] += chance_in(moment, scale * RangeWeights::range_m(i), share) / moments.size();
  }
  return chances;
}

}  // namespace

RangeWeights RangeWeights::about(double range_m, double doubt) {
  RangeWeights weights;
  for (std::size_t i = 0; i < size; ++i)
    weights.values[i] = std::exp(-std::pow(std::log(RangeWeights::range_m(i) / range_m) / doubt, 2) / 2);
  return weights;
}

double RangeWeights::range_m(double index) { return least_m * std::exp(index * range_step); }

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
    const double from = std::clamp(static_cast<double>(i) - shift / range_step, 0.0, last);
    const auto below = std::min(static_cast<std::size_t>(from), size - 2);
    result.values[i] = std::lerp(values[below], values[below + 1], from - below);
  }
  // Diffusion, in steps small enough to be stable.
  const double variance = std::min(std::pow(deviation / range_step, 2), last * last);
  const int steps = static_cast<int>(std::ceil(variance / 0.4));
  for (int step = 0; step < steps; ++step) {
    const auto before = result.values;
    for (std::size_t i = 0; i < size; ++i) {
      const double sides = before[i > 0 ? i - 1 : i] + before[std::min(i + 1, size - 1)];
      result.values[i] += variance / steps * (sides / 2 - before[i]);
    }
  }
  return result;
}

RangeWeights RangeWeights::doubted(double chance) const {
  const double mean = mean_weight(*this);
  RangeWeights result;
  for (std::size_t i = 0; i < size; ++i) result.values[i] = std::lerp(values[i], mean, chance);
  return result;
}

double RangeWeights::quantile_m(double share) const {
  double left = share * mean_weight(*this) * size;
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

HearingEvidence::HearingEvidence() {
  for (std::size_t loss = 0; loss < thrust_losses.size(); ++loss) {
    for (const Guess ceiling : hearing_ceilings)
      layers_.push_back({loss, ceiling.value, thrust_losses[loss].prior * ceiling.prior, {}});
  }
}

void HearingEvidence::add(const HearingTrial& trial, double scale) {
  // No single ping rules a range out: the estimate may be wrong, or sound may have found a channel.
  constexpr double freak = 0.003;
  std::array<std::vector<RangeWeights>, thrust_losses.size()> chances;
  for (std::size_t loss = 0; loss < chances.size(); ++loss) {
    for (const auto& moments : trial.pings)
      chances[loss].push_back(chances_in(moments, thrust_losses[loss].value, scale));
  }
  for (Layer& layer : layers_) {
    for (std::size_t i = 0; i < RangeWeights::size; ++i) {
      double likelihood = 1;
      for (const RangeWeights& ping : chances[layer.loss]) {
        const double chance = layer.ceiling * std::max(ping.values[i], freak);
        likelihood *= trial.was_heard ? chance : 1 - chance;
      }
      layer.likelihood.values[i] *= std::pow(std::lerp(likelihood, 1.0, trial.excuse), trial.weight);
    }
  }
  normalise();
}

void HearingEvidence::age(double seconds, double deviation) {
  const double leap = leap_chance_in(seconds);
  const double mean = mean_weight(ranges());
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
    sum += weight * thrust_losses[layer.loss].value;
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
