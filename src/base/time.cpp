#include "base/time.hpp"

#include <array>
#include <cmath>
#include <ctime>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra {
namespace {

// Logs can hold any bits as a time; the year 9999 is the last that the formats can show.
double showable(double unix_time_s) {
  return std::isfinite(unix_time_s) ? std::clamp(unix_time_s, 0.0, 253402300799.0) : 0.0;
}

std::tm parts_of(double unix_time_s) {
  const auto whole = static_cast<std::time_t>(showable(unix_time_s));
  std::tm parts{};
  gmtime_r(&whole, &parts);
  return parts;
}

}  // namespace

CalendarTime to_calendar(double unix_time_s) {
  const std::tm parts = parts_of(unix_time_s);
  return {parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday, std::fmod(showable(unix_time_s), 86400.0)};
}

std::optional<double> to_unix_time_s(const CalendarTime& time) {
  using namespace std::chrono;
  if (time.year < 1970 || time.year > 9999 || time.month < 1 || time.month > 12 || time.day < 1 || time.day > 31)
    return std::nullopt;
  const year_month_day date = year{time.year} / time.month / time.day;
  if (!date.ok() || !std::isfinite(time.second_of_day)) return std::nullopt;
  return 86400.0 * static_cast<double>(sys_days{date}.time_since_epoch().count()) + time.second_of_day;
}

std::string format_utc(double unix_time_s, const char* format) {
  const std::tm parts = parts_of(unix_time_s);
  std::array<char, 64> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, &parts)};
}

std::string format_iso_time(double unix_time_s) {
  const long long milliseconds = std::llround(showable(unix_time_s) * 1000);
  const long long seconds = milliseconds / 1000;
  return fmt::format("{}.{:03}Z", format_utc(static_cast<double>(seconds), "%Y-%m-%dT%H:%M:%S"), milliseconds % 1000);
}

double parse_iso_time(std::string_view text) {
  const auto refusal = [&] { return InputError{"'{}' is not a time like 2026-06-01T10:00:00Z", one_line(text)}; };
  const std::string whole{text};
  std::tm parts{};
  const char* end = strptime(whole.c_str(), whole.find('T') == 10 ? "%Y-%m-%dT%H:%M:%S" : "%Y-%m-%d %H:%M:%S", &parts);
  if (end == nullptr) throw refusal();
  auto time_s = to_unix_time_s({parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday,
                                3600.0 * parts.tm_hour + 60.0 * parts.tm_min + parts.tm_sec});
  if (!time_s) throw refusal();

  std::string_view rest = end;
  if (rest.starts_with('.') || rest.starts_with(',')) {
    const std::string_view digits = rest.substr(1, rest.find_first_not_of("0123456789", 1) - 1);
    *time_s += to_number(fmt::format("0.{}0", digits)).value_or(0);
    rest.remove_prefix(1 + digits.size());
  }
  const std::string zone{trim(rest)};
  if (zone.empty() || zone == "UTC") return *time_s;
  end = strptime(zone.c_str(), "%z", &parts);
  if (end == nullptr || *end != '\0') throw refusal();
  return *time_s - static_cast<double>(parts.tm_gmtoff);
}

}  // namespace lutra
