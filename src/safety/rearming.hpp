#pragma once

#include <optional>

#include "base/time.hpp"
#include "imc/msg/gps_fix.hpp"

namespace lutra::safety {

/// Keeps the time by the satellites, since a computer without a clock battery does not know how long it was off.
class SatelliteClock {
public:
  void hear(const imc::GpsFix& fix, Instant now);

  /// Unix time; empty until a fix has told it. It runs on without fixes.
  std::optional<double> time_s(Instant now) const;

private:
  std::optional<double> ahead_s_;  // Of the monotonic clock.
};

/// Decides whether a boat that was armed when its program ended arms itself again.
class Rearming {
public:
  static constexpr double longest_absence_s = 300;

  /// Nearer to home, people may have their hands on it.
  static constexpr double least_range_m = 20;

  static constexpr Duration warning_time = 10s;

  enum class Verdict { wait, warn, arm, too_late, too_near };

  /// @param armed_at_s when the boat was last known to be armed, by the satellites.
  explicit Rearming(double armed_at_s) : armed_at_s_{armed_at_s} {}

  /// Call it regularly until it says neither `wait` nor `warn`.
  /// @param range_m from home; empty while the position is not known.
  Verdict judge(std::optional<double> time_s, std::optional<double> range_m, Instant now);

private:
  double armed_at_s_;
  std::optional<Instant> warned_at_;
};

}  // namespace lutra::safety
