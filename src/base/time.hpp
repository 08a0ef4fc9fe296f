#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace lutra {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

/// Names the time that never steps. It has no now(): a task asks its context, and a library is told.
struct Monotonic {
  using duration = Duration;
};
using Instant = std::chrono::time_point<Monotonic, Duration>;

inline double to_seconds(Duration duration) { return std::chrono::duration<double>{duration}.count(); }

/// Holds the result within thirty years, so that adding it to an Instant cannot overflow. NaN gives zero.
inline Duration from_seconds(double seconds) {
  if (seconds != seconds) return {};  // NOLINT(misc-redundant-expression)
  return std::chrono::round<Duration>(std::chrono::duration<double>{std::clamp(seconds, -1e9, 1e9)});
}

/// A date and time of day in UTC.
struct CalendarTime {
  int year = 1970;
  int month = 1;
  int day = 1;
  double second_of_day = 0;
};

CalendarTime to_calendar(double unix_time_s);

/// The reverse; empty if there is no such date.
std::optional<double> to_unix_time_s(const CalendarTime& time);

/// Formats the whole second in UTC, with strftime's codes.
std::string format_utc(double unix_time_s, const char* format);

/// Such as "2026-06-01T10:00:00.250Z".
std::string format_iso_time(double unix_time_s);

/// Reads "2026-06-01T10:00:00.25Z", also with a space for the T, an offset or no zone, which is UTC. @throws InputError
double parse_iso_time(std::string_view text);

}  // namespace lutra
