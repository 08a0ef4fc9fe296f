#pragma once

#include <cmath>

namespace lutra::navigation {

/// One step of a first-order lag: moves `value` towards `target`.
template <class T>
void smooth(T& value, const T& target, double elapsed_s, double time_constant_s) {
  value = target + (value - target) * std::exp(-elapsed_s / time_constant_s);
  // What has died out would shrink into denormal numbers, which are slow.
  constexpr double negligible = 1e-9;
  if constexpr (requires { value.length(); }) {
    if ((value - target).length() < negligible) value = target;
  } else {
    if (std::abs(value - target) < negligible) value = target;
  }
}

}  // namespace lutra::navigation
