#include "calibration/drive_check.hpp"

#include <algorithm>
#include <ranges>

#include "calibration/refusal.hpp"

namespace lutra::calibration {
namespace {

struct Lameness {
  double span_s = 0;
  double first_s = 0;
};

// A report may be older than the order, so it is compared with the range of the recent orders. The motors are compared
// with each other, because what a sound one makes of an order is not known yet.
Lameness find_lameness(std::span<const Sample> samples, bool are_crossed) {
  constexpr double recent_s = 1.2;
  constexpr double least_actuation = 0.15;
  constexpr double least_share = 0.55;
  constexpr double stopped_rpm = 20;
  Lameness found;
  for (std::size_t now = 0; now < samples.size(); ++now) {
    const Sample& sample = samples[now];
    if (!sample.rpm) continue;
    std::array<double, 2> least{HUGE_VAL, HUGE_VAL};
    std::array<double, 2> most{};
    for (const Sample& earlier : std::span{samples}.first(now + 1) | std::views::reverse) {
      if (sample.time_s - earlier.time_s > recent_s) break;
      for (const std::size_t side : {0, 1}) {
        least.at(side) = std::min(least.at(side), std::abs(earlier.actuation.at(side)));
        most.at(side) = std::max(most.at(side), std::abs(earlier.actuation.at(side)));
      }
    }
    const auto rpm = [&](std::size_t side) { return std::abs(sample.rpm->at(are_crossed ? 1 - side : side)); };
    const auto is_lame = [&](std::size_t side) {
      if (least.at(side) >= least_actuation && rpm(side) < stopped_rpm) return true;
      return std::min(least[0], least[1]) >= least_actuation &&
             rpm(side) / least.at(side) < least_share * rpm(1 - side) / most.at(1 - side);
    };
    if (!is_lame(0) && !is_lame(1)) continue;
    if (found.span_s == 0) found.first_s = sample.time_s;
    found.span_s += sample.step_s;
  }
  return found;
}

}  // namespace

void check_drive(std::span<const Sample> samples, std::span<const Run> runs) {
  constexpr double longest_lame_s = 1;
  const Lameness lame =
      std::ranges::min({find_lameness(samples, false), find_lameness(samples, true)}, {}, &Lameness::span_s);
  if (lame.span_s > longest_lame_s) {
    throw Refusal{"a motor is dead or fouled: from {:.0f} s into the log, it turns far slower than it is told to",
                  lame.first_s};
  }
  // A propeller that is bent or lost turns as it should, and shows only in the steering.
  constexpr double most_trim_share = 0.35;
  for (const Run& run : runs) {
    const double throttle = mean_of(run, &Second::throttle);
    const double turning = mean_of(run, &Second::turning);
    if (std::abs(turning) <= most_trim_share * throttle) continue;
    throw Refusal{
        "a propeller gives too little thrust: {:.0f} s into the log, a straight course takes {:.0f} % to "
        "port and {:.0f} % to starboard",
        run.front().time_s, 100 * (throttle + turning), 100 * (throttle - turning)};
  }
}

}  // namespace lutra::calibration
