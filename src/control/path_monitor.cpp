#include "control/path_monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

namespace lutra::control {

std::optional<std::string> PathMonitor::check(const Settings& settings, const Sample& sample, Instant now) {
  if (now < quiet_until_) return std::nullopt;

  excused_m_ = std::min(excused_m_, std::abs(sample.cross_m));
  const double limit_m =
      excused_m_ + settings.cross_limit_m + std::max(0.0, settings.uncertainty_factor) * sample.position_deviation_m;
  if (!settings.watch_cross || std::abs(sample.cross_m) <= limit_m) {
    strayed_at_.reset();
  } else if (!strayed_at_) {
    strayed_at_ = now;
  } else if (to_seconds(now - *strayed_at_) >= settings.cross_time_s) {
    return fmt::format("{:.0f} m off the path, and over the limit of {:.0f} m for {} s", std::abs(sample.cross_m),
                       limit_m, settings.cross_time_s);
  }

  const double elapsed_s = to_seconds(now - period_started_at_);
  if (period_start_ && elapsed_s < settings.check_period_s) return std::nullopt;
  const std::optional<Sample> start = std::exchange(period_start_, sample);
  period_started_at_ = now;
  const double come_back_m = std::exchange(excused_at_period_start_m_, excused_m_) - excused_m_;
  if (!start || !settings.watch_along) return std::nullopt;
  const double gained_m = sample.progress_m - start->progress_m + come_back_m;
  const double turned_rad = std::abs(start->heading_error_rad) - std::abs(sample.heading_error_rad);
  if (gained_m >= settings.min_speed_mps * elapsed_s || turned_rad > settings.min_turn_rate_radps * elapsed_s)
    return std::nullopt;
  return fmt::format("no headway: {:.1f} m gained in {:.0f} s", gained_m, elapsed_s);
}

}  // namespace lutra::control
