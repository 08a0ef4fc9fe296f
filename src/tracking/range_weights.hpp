#pragma once

#include <array>
#include <optional>

#include "base/bytes.hpp"

namespace lutra::tracking {

/// A weight for each range from 20 to 3000 m. Only the ratios count.
class RangeWeights {
public:
  static constexpr std::size_t size = 41;
  static constexpr double least_m = 20;
  static constexpr double most_m = 3000;

  /// From one range to the next, in the logarithm.
  static double step();

  /// All are equal.
  RangeWeights() { values.fill(1); }

  /// A log-normal belief.
  static RangeWeights about(double range_m, double doubt);

  /// The range at a place on the grid.
  static double range_m(double index);

  /// One byte for each weight: how far it lies under the greatest, in sixteenths of a natural logarithm.
  Bytes encode() const;

  /// Empty if there are not as many bytes as weights.
  static std::optional<RangeWeights> decode(const Bytes& bytes);

  /// The weights after the logarithm of the range has changed by `shift`, give or take `deviation`.
  RangeWeights moved(double shift, double deviation) const;

  /// The weights if there is that chance that they say nothing.
  RangeWeights doubted(double chance) const;

  double mean() const;

  /// The range under which that share of the weight lies.
  double quantile_m(double share) const;

  RangeWeights& operator*=(const RangeWeights& other);

  std::array<double, size> values{};
};

}  // namespace lutra::tracking
