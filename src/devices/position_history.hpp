#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "base/geodesy.hpp"

namespace lutra::devices {

/// The vessel's positions in the last minute, for placing detections that are reported seconds after they happened.
class PositionHistory {
public:
  void add(double time_s, Position position) {
    constexpr double kept_s = 60;
    constexpr std::size_t max_points = 8192;
    // When the clock is set back, the stored times are shifted with it.
    if (const double back_s = points_.empty() ? 0 : points_.back().time_s - time_s; back_s > longest_gap_s) {
      for (Point& point : points_) point.time_s -= back_s;
    }
    // An estimate from a fix replaces the predictions that went past it.
    while (!points_.empty() && points_.back().time_s >= time_s) points_.pop_back();
    points_.push_back({time_s, position});
    while (points_.front().time_s < time_s - kept_s || points_.size() > max_points) points_.pop_front();
  }

  /// Empty unless positions close before and after are known, or the last is very close.
  std::optional<Position> at(double time_s) const {
    constexpr double latest_s = 0.3;
    const auto after = std::ranges::lower_bound(points_, time_s, {}, &Point::time_s);
    if (after == points_.begin()) return std::nullopt;
    const Point& before = *std::prev(after);
    if (after == points_.end())
      return time_s - before.time_s <= latest_s ? std::optional{before.position} : std::nullopt;
    const double gap_s = after->time_s - before.time_s;
    if (gap_s > longest_gap_s) return std::nullopt;
    return displaced(before.position,
                     offset_between(before.position, after->position) * ((time_s - before.time_s) / gap_s));
  }

private:
  static constexpr double longest_gap_s = 2;

  struct Point {
    double time_s;
    Position position;
  };
  std::deque<Point> points_;
};

}  // namespace lutra::devices
