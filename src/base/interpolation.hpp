#pragma once

#include <cstddef>
#include <span>

namespace lutra {

/// Reads a table of two equally long columns, with straight lines between its rows and its end values beyond them.
/// `from` must never fall; where it is level, the first of those rows counts.
inline double interpolate(std::span<const double> from, std::span<const double> to, double value) {
  if (!(value > from.front())) return to.front();
  std::size_t first_of_level = 0;
  for (std::size_t row = 1; row < from.size(); ++row) {
    if (value <= from[row]) {
      return to[row - 1] + (to[row] - to[row - 1]) * (value - from[row - 1]) / (from[row] - from[row - 1]);
    }
    if (from[row] > from[row - 1]) first_of_level = row;
  }
  return to[first_of_level];
}

}  // namespace lutra
