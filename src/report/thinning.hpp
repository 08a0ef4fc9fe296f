#pragma once

#include <span>
#include <vector>

#include "report/dataset.hpp"

/// @file Reduces any amount of data to what a picture can show.

namespace lutra::report {

/// The value below which that share lies. NaN if there are none.
double quantile(std::vector<double> values, double share);

/// The least of 1, 2 and 5 times a power of ten that is no less than `least`.
double round_step(double least);

/// From `low` to `high`. It starts empty.
struct Extent {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  void include(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  bool is_empty() const { return low > high; }
  bool holds(double value) const { return value >= low && value <= high; }
  double length() const { return is_empty() ? 0 : high - low; }

  /// In which of `count` equal parts the value lies. One outside counts for the nearest.
  std::size_t part_of(double value, std::size_t count) const;
};

/// The samples in one stretch of x.
struct Bin {
  double x = 0;  ///< Their mean.
  double low = 0;
  double median = 0;
  double high = 0;
};

/// Divides `extent` into `count` equal bins, and returns those that hold a finite sample.
/// @param tail the share that `low` and `high` each leave out. With 0, no dive or dart is lost.
std::vector<Bin> bin_samples(std::span<const Sample> samples, Extent extent, std::size_t count, double tail = 0);

/// At most `most` indices, evenly spread from the first to the last of `count`. `most` is at least 2.
std::vector<std::size_t> spread_indices(std::size_t count, std::size_t most);

}  // namespace lutra::report
