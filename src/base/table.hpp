#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string_view>

#include "base/text.hpp"

/// @file Tables as people and spreadsheets save them. A quoted cell may hold separators and line ends. Lines that start
/// with '#' are comments. The readers throw InputError for a quote that is not closed, and for a row of over 1 MiB.

namespace lutra {

/// A row of a table that is not empty.
struct TableRow {
  int line = 0;  ///< Where it starts, from 1.
  Names cells;   ///< Trimmed, and without their quotes.
};

/// Reads a table whose separator is a semicolon, tab, comma or space: whichever the first line with two numbers
/// uses. `file` names it in errors. `on_comment` gets each comment without its '#', split like a row.
void read_table(std::string_view text, const std::string& file, const std::function<void(const TableRow&)>& on_row,
                const std::function<void(const TableRow&)>& on_comment = {});

/// Reads a file whose columns have names, holding only a small part of it at a time. Its header is the first of its
/// first 1,000 lines that has `key_column` in any letter case, and that line tells the separator. `on_row` gets the
/// header first, in lower case.
/// @return false if there is no such line.
bool read_headed_table(const std::filesystem::path& file, std::size_t max_bytes, std::string_view key_column,
                       const std::function<void(const TableRow&)>& on_row);

/// The same, for a header that `is_header` knows by its names, which are in lower case. There may be just one.
/// `on_comment` is as for read_table().
bool read_headed_table(const std::filesystem::path& file, std::size_t max_bytes,
                       const std::function<bool(const Names&)>& is_header,
                       const std::function<void(const TableRow&)>& on_row,
                       const std::function<void(const TableRow&)>& on_comment = {});

/// Whether that would find a header. It reads only the start of the file.
bool has_header(const std::filesystem::path& file, const std::function<bool(const Names&)>& is_header);

/// As to_number(), but it also takes a decimal comma and a typeset minus.
std::optional<double> cell_number(std::string_view cell);

}  // namespace lutra
