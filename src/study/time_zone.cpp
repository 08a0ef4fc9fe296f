#include "study/time_zone.hpp"

#include <memory>

#include <unicode/basictz.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra::study {

std::optional<int> to_utc_offset_s(std::string_view text) {
  const std::string lower = to_lower(trim(text));
  if (lower == "z" || lower == "utc" || lower == "gmt") return 0;
  std::string_view rest = lower;
  if (rest.starts_with("utc") || rest.starts_with("gmt")) rest = trim(rest.substr(3));
  if (!rest.starts_with('+') && !rest.starts_with('-')) return std::nullopt;
  std::string digits{trim(rest.substr(1))};
  if (digits.size() > 3 && digits[digits.size() - 3] == ':') digits.erase(digits.size() - 3, 1);
  if (digits.empty() || digits.size() > 4 || digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  const int hhmm = std::stoi(digits) * (digits.size() <= 2 ? 100 : 1);
  if (hhmm > 1400 || hhmm % 100 >= 60) return std::nullopt;
  return (rest.front() == '-' ? -60 : 60) * (hhmm / 100 * 60 + hhmm % 100);
}

TimeZone::TimeZone(std::string_view text) : name_{trim(text)} {
  if (const auto offset_s = to_utc_offset_s(name_)) {
    offsets_at_ = [offset_s](double /*local_s*/) { return Offsets{*offset_s, *offset_s}; };
    return;
  }
  const std::shared_ptr<icu::TimeZone> zone{icu::TimeZone::createTimeZone(icu::UnicodeString::fromUTF8(name_))};
  if (name_.find('/') == std::string::npos || *zone == icu::TimeZone::getUnknown())
    throw InputError{"'{}' is neither a zone such as Europe/Oslo nor an offset such as +02:00", one_line(name_)};
  offsets_at_ = [zone](double local_s) {
    const auto offset_s = [&](UTimeZoneLocalOption side) {
      std::int32_t standard_ms = 0;
      std::int32_t summer_ms = 0;
      UErrorCode status = U_ZERO_ERROR;
      dynamic_cast<const icu::BasicTimeZone&>(*zone).getOffsetFromLocal(local_s * 1000, side, side, standard_ms,
                                                                        summer_ms, status);
      return (standard_ms + summer_ms) / 1000;
    };
    return Offsets{offset_s(UCAL_TZ_LOCAL_FORMER), offset_s(UCAL_TZ_LOCAL_LATTER)};
  };
}

}  // namespace lutra::study
