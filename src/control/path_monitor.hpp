#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "base/time.hpp"

namespace lutra::control {

/// Notices a boat that makes no headway, or strays from its path.
class PathMonitor {
public:
  struct Settings {
    bool watch_along = true;
    double check_period_s = 15;
    double min_speed_mps = 0.05;
    double min_turn_rate_radps = 0.03;
    bool watch_cross = true;
    double cross_limit_m = 15;
    double cross_time_s = 10;
    double uncertainty_factor = -1;  ///< Widens the limit by so many deviations; below zero, not at all.
  };

  struct Sample {
    double progress_m = 0;  ///< Grows as the boat does what it should.
    double heading_error_rad = 0;
    double cross_m = 0;
    double position_deviation_m = 0;
  };

  /// Forgets the past, and judges nothing before `time`.
  void restart_at(Instant time) {
    *this = {};
    quiet_until_ = time;
  }

  /// Like restart_at(), but keeps the distance that excuse() has allowed.
  void pause_until(Instant time) { excuse(excused_m_, time); }

  /// Restarts for a boat that a guard has taken this far off its path. That distance is allowed while the boat comes
  /// back.
  void excuse(double cross_m, Instant now) {
    restart_at(now);
    excused_m_ = std::abs(cross_m);
  }

  /// What is wrong, if anything.
  std::optional<std::string> check(const Settings& settings, const Sample& sample, Instant now);

private:
  Instant quiet_until_;
  double excused_m_ = 0;
  double excused_at_period_start_m_ = 0;
  std::optional<Sample> period_start_;
  Instant period_started_at_;
  std::optional<Instant> strayed_at_;
};

}  // namespace lutra::control
