#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "study/tag_sheet.hpp"

/// @file The cells of a tag sheet, as people fill them in. Each reader throws InputError with the cause.

namespace lutra::study::sheet {

/// Whether a cell is empty, or holds a mark for that such as NA.
bool is_blank(std::string_view cell);

/// Only the letters and digits, in lower case.
std::string plain_word(std::string_view text);

/// A tag, and its frequency if its name tells that, as "S256-69kHz-200" and "A69-1602-15266" do.
struct TagName {
  Tag tag;
  int frequency_khz = 0;
};
std::optional<TagName> to_tag_name(std::string_view cell);

/// Such as "69", "69 kHz" or "69000".
int parse_frequency_khz(std::string_view cell);

/// One number for a period, two for a range, or more for a list. Empty if the cell holds other words than a unit.
/// @param unit_s what one counts for, unless the cell has a unit of its own.
std::optional<std::vector<double>> to_intervals_s(std::string_view cell, double unit_s = 1);

/// The seconds in a unit such as "sec" or "min".
std::optional<double> to_unit_s(std::string_view unit);

/// The quantity that a word such as "Pressure" or "T" stands for, as Sensor spells it.
std::optional<std::string> to_quantity(std::string_view cell);

/// Works out what is not given, and turns a depth into metres.
Sensor make_sensor(std::string_view quantity, std::string_view unit, std::optional<double> slope, double intercept);

/// Whether a date such as 25/05/2026 or 05/25/2026 shows that the day comes first. Empty if it does not tell.
std::optional<bool> has_day_first(std::string_view cell);

/// A date, with or without a time of day. Without a zone it is UTC.
double parse_date_s(std::string_view cell, std::optional<bool> is_day_first);

}  // namespace lutra::study::sheet
