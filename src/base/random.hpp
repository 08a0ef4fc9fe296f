#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>

#include "base/units.hpp"

namespace lutra {

/// A seeded stream (SplitMix64) for noise and jitter, never for keys. The standard distributions are avoided because
/// their results differ between libraries.
class Random {
public:
  explicit Random(std::uint64_t seed) : state_{seed} {}

  /// A stream of its own for each name, so that adding one user leaves the others' numbers alone.
  Random fork(std::string_view name) const {
    Random child{state_};
    for (const char letter : name) child.state_ = child.next() ^ static_cast<unsigned char>(letter);
    return Random{child.next()};
  }

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31);
  }

  /// From `low` up to, but not including, `high`.
  double uniform(double low = 0, double high = 1) {
    return low + (high - low) * static_cast<double>(next() >> 11) * 0x1p-53;
  }

  /// Normally distributed about zero.
  double normal(double deviation = 1) {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return deviation * radius * std::cos(2 * pi * uniform());
  }

private:
  std::uint64_t state_;
};

}  // namespace lutra
