#pragma once

#include <vector>

#include "base/error.hpp"
#include "base/time.hpp"

namespace lutra::devices {

/// Which lights are lit, and for how long.
struct LightStep {
  std::vector<bool> lit;
  Duration duration;
};

/// Reads DUNE's patterns: for each step a 0 or 1 for each light, then milliseconds. @throws InputError
inline std::vector<LightStep> read_light_pattern(const std::vector<int>& numbers, std::size_t light_count) {
  constexpr int shortest_ms = 10;
  if (numbers.empty() || numbers.size() % (light_count + 1) != 0)
    throw InputError{"each step needs {} states and a time", light_count};
  std::vector<LightStep> steps;
  for (auto number = numbers.begin(); number != numbers.end(); ++number) {
    LightStep& step = steps.emplace_back();
    for (; step.lit.size() < light_count; ++number) step.lit.push_back(*number != 0);
    if (*number < shortest_ms) throw InputError{"a step lasts at least {} ms, not {}", shortest_ms, *number};
    step.duration = std::chrono::milliseconds{*number};
  }
  return steps;
}

}  // namespace lutra::devices
