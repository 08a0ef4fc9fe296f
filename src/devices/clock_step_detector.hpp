#pragma once

#include <cmath>
#include <optional>
#include <utility>

#include "base/time.hpp"

namespace lutra::devices {

/// Notices that the wall clock has been stepped, by comparing it with the monotonic clock.
///
/// Pulses cannot show a step of whole seconds, and sentences show one only seconds later.
class ClockStepDetector {
public:
  /// How far it has been stepped since the last look, if at all. Read both clocks just before.
  std::optional<double> look(double wall_time_s, Instant now) {
    constexpr double reading_error_s = 2e-3;
    constexpr double fastest_trim = 600e-6;
    const auto last = std::exchange(last_, Reading{wall_time_s, now});
    if (!last) return std::nullopt;
    const double passed_s = to_seconds(now - last->at);
    const double step_s = wall_time_s - last->wall_time_s - passed_s;
    return std::abs(step_s) > reading_error_s + fastest_trim * passed_s ? std::optional{step_s} : std::nullopt;
  }

private:
  struct Reading {
    double wall_time_s;
    Instant at;
  };
  std::optional<Reading> last_;
};

}  // namespace lutra::devices
