#include "calibration/runs.hpp"

namespace lutra::calibration {
namespace {

Second second_of(std::span<const Sample> samples) {
  const NorthEast ahead = mean_of(samples, [](const Sample& each) { return NorthEast::polar(1, each.heading_rad); });
  const auto mean_rpm = [](const Sample& each) {
    return each.rpm ? std::optional{(each.rpm->front() + each.rpm->back()) / 2} : std::nullopt;
  };
  const auto mean_cube = [](const Sample& each) {
    return each.rpm ? std::optional{(std::pow(each.rpm->front(), 3) + std::pow(each.rpm->back(), 3)) / 2}
                    : std::nullopt;
  };
  return {.time_s = samples.back().time_s,
          .follows = samples.front().step_s > 0,
          .ground_mps = mean_of(samples, &Sample::ground_mps),
          .ahead = NorthEast::polar(1, ahead.bearing_rad()),
          .turn_rate_radps = mean_of(samples, &Sample::turn_rate_radps),
          .throttle = mean_of(samples, &Sample::throttle),
          .turning = mean_of(samples, &Sample::turning),
          .rpm = mean_reading(samples, mean_rpm),
          .rpm_cubed = mean_reading(samples, mean_cube),
          .power_w = mean_reading(samples, &Sample::power_w)};
}

}  // namespace

std::vector<Second> seconds_of(std::span<const Sample> samples) {
  constexpr double nearly_a_second_s = 0.95;
  std::vector<Second> seconds;
  std::size_t first = 0;
  for (std::size_t next = 1; next <= samples.size(); ++next) {
    if (next < samples.size() && samples[next].step_s > 0 &&
        samples[next].time_s - samples[first].time_s < nearly_a_second_s)
      continue;
    seconds.push_back(second_of(samples.subspan(first, next - first)));
    first = next;
  }
  return seconds;
}

std::vector<Run> find_runs(std::span<const Second> seconds, double full_throttle) {
  constexpr double least_throttle = 0.15;
  constexpr double throttle_tolerance = 0.035;
  constexpr double straight_radps = 0.12;
  constexpr std::ptrdiff_t settling_seconds = 5;
  constexpr std::ptrdiff_t least_seconds = 5;
  // At full throttle the autopilot can steer only by easing one motor, so the mean is a little less.
  constexpr double nearly_full = 0.86;

  std::vector<Run> runs;
  Run run;
  const auto finish = [&] {
    if (std::ssize(run) >= settling_seconds + least_seconds)
      runs.emplace_back(run.begin() + settling_seconds, run.end());
    run.clear();
  };
  double throttle_sum = 0;
  for (Second second : seconds) {
    if (second.throttle >= nearly_full * full_throttle) second.throttle = full_throttle;
    const bool is_straight = second.throttle >= least_throttle && std::abs(second.turn_rate_radps) < straight_radps;
    const double usual = run.empty() ? second.throttle : throttle_sum / static_cast<double>(run.size());
    if (!second.follows || !is_straight || std::abs(second.throttle - usual) > throttle_tolerance) finish();
    if (!is_straight) continue;
    throttle_sum = (run.empty() ? 0 : throttle_sum) + second.throttle;
    run.push_back(second);
  }
  finish();
  return runs;
}

}  // namespace lutra::calibration
