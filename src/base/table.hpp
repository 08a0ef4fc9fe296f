#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "base/text.hpp"

namespace lutra {

/// A line of a table that is not empty.
struct TableRow {
  int line = 0;  ///< From 1.
  Names cells;   ///< Trimmed, and without their quotes.
};

/// Reads a table as people and spreadsheets save it. Cells part at semicolons, tabs, commas or spaces: whichever the
/// first line with two numbers uses. Lines that start with '#' are left out.
void read_table(std::string_view text, const std::function<void(const TableRow&)>& on_row);

/// Reads a table whose columns have names. Its header is the first line that has `key_column` in any letter case, and
/// that line tells the separator. `on_row` gets the header first, in lower case.
/// @return false if there is no such line.
bool read_headed_table(std::string_view text, std::string_view key_column,
                       const std::function<void(const TableRow&)>& on_row);

/// As to_number(), but it also takes a decimal comma and a typeset minus.
std::optional<double> cell_number(std::string_view cell);

}  // namespace lutra
