#include "report/thinning.hpp"

#include <algorithm>

namespace lutra::report {
namespace {

double quantile_of_sorted(const std::vector<double>& values, double share) {
  const double rank = share * static_cast<double>(values.size() - 1);
  const auto below = static_cast<std::size_t>(rank);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)], rank - std::floor(rank));
}

}  // namespace

double quantile(std::vector<double> values, double share) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(values);
  return values.empty() ? NAN : quantile_of_sorted(values, share);
}

double round_step(double least) {
  const double decade = std::pow(10, std::floor(std::log10(least)));
  return decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
}

std::size_t Extent::part_of(double value, std::size_t count) const {
  const auto parts = static_cast<double>(count);
  return length() > 0 ? static_cast<std::size_t>(std::clamp((value - low) / length() * parts, 0.0, parts - 1)) : 0;
}

std::vector<Bin> bin_samples(std::span<const Sample> samples, Extent extent, std::size_t count, double tail) {
  std::vector<std::vector<double>> values(count);
  std::vector<double> sums(count);
  for (const Sample& sample : samples) {
    if (!extent.holds(sample.x) || !std::isfinite(sample.y)) continue;
    const std::size_t part = extent.part_of(sample.x, count);
    values[part].push_back(sample.y);
    sums[part] += sample.x - extent.low;
  }
  std::vector<Bin> bins;
  for (std::size_t part = 0; part < count; ++part) {
    std::vector<double>& own = values[part];
    if (own.empty()) continue;
    std::ranges::sort(own);
    bins.push_back({extent.low + sums[part] / static_cast<double>(own.size()), quantile_of_sorted(own, tail),
                    quantile_of_sorted(own, 0.5), quantile_of_sorted(own, 1 - tail)});
  }
  return bins;
}

std::vector<std::size_t> spread_indices(std::size_t count, std::size_t most) {
  std::vector<std::size_t> indices(std::min(count, most));
  for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = count <= most ? i : i * (count - 1) / (most - 1);
  return indices;
}

}  // namespace lutra::report
