#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace lutra::study {

/// Which comes first in a date such as 01/02/2024.
enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

/// A date and time as one cell has it.
struct WrittenTime {
  enum class Detail : std::uint8_t { date, minutes, seconds };

  double shown_s = 0;  ///< What the clock showed, counted as a Unix time is.

  /// The same with day and month swapped, if the cell can be read either way. `shown_s` then has the day first.
  std::optional<double> month_first_s;

  DateOrder order = DateOrder::unknown;  ///< The order that the cell proves, as 25/05/2026 does.
  std::optional<int> offset_s;           ///< From UTC, if the cell tells it.
  Detail detail = Detail::seconds;
  std::uint8_t decimals = 0;  ///< Of the seconds, up to 6.
};

/// Reads ISO 8601, and what spreadsheets make of it, such as "9/25/2019 4:04:11 PM", "25.09.2019 16:04:11,193" and
/// "25-Sep-2019 16:04". A date with points has the day first.
/// @param given is needed for a year of two digits.
/// @throws InputError
WrittenTime parse_written_time(std::string_view text, DateOrder given = DateOrder::unknown);

/// How many decimals a number is written with, up to 6.
std::uint8_t decimals_in(std::string_view number);

}  // namespace lutra::study
