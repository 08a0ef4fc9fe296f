#pragma once

#include <span>
#include <vector>

#include "calibration/trial_log.hpp"

namespace lutra::calibration {

/// The mean of about a second of samples.
struct Second {
  double time_s = 0;
  bool follows = false;  ///< No gap lies between it and the one before.
  NorthEast ground_mps;
  NorthEast ahead;  ///< The heading, as a unit vector.
  double turn_rate_radps = 0;
  double throttle = 0;
  double turning = 0;
  std::optional<double> rpm;
  std::optional<double> rpm_cubed;
  std::optional<double> power_w;
};

std::vector<Second> seconds_of(std::span<const Sample> samples);

/// A stretch at one throttle on a straight course, after the speed has settled.
using Run = std::vector<Second>;

/// @param full_throttle the most actuation that the autopilot may order. Runs near it are given exactly this throttle.
std::vector<Run> find_runs(std::span<const Second> seconds, double full_throttle);

/// The mean of a member or function over a range that is not empty.
template <class Range, class Value>
auto mean_of(const Range& items, const Value& value) {
  std::decay_t<decltype(std::invoke(value, *items.begin()))> sum{};
  for (const auto& item : items) sum = sum + std::invoke(value, item);
  return sum * (1.0 / static_cast<double>(items.size()));
}

/// The mean of a reading, unless half of the items lack it.
template <class Range, class Reading>
std::optional<double> mean_reading(const Range& items, const Reading& reading) {
  double sum = 0;
  std::size_t count = 0;
  for (const auto& item : items) {
    const std::optional<double> value = std::invoke(reading, item);
    sum += value.value_or(0);
    count += value ? 1 : 0;
  }
  return 2 * count > items.size() ? std::optional{sum / static_cast<double>(count)} : std::nullopt;
}

}  // namespace lutra::calibration
