#pragma once

#include <initializer_list>
#include <map>
#include <optional>

#include "base/error.hpp"
#include "base/table.hpp"

/// @file Finding columns by their headings, and reading their cells, for tables of detections and of receivers.

namespace lutra::study {

/// The most that such a file may hold.
inline constexpr std::size_t max_table_bytes = std::size_t{1} << 30;

/// The most tags, receivers or stations.
inline constexpr std::size_t max_names = 500'000;

inline constexpr double deepest_m = 11000;

/// The user's headings for the plain table's columns, by their usual names.
using Renamings = std::map<std::string, std::string, std::less<>>;

/// Reads items such as "x=easting". @throws InputError
Renamings parse_renamings(const Names& items);

/// Only the letters and digits, in lower case, so that "TOA (s)" is "toas".
std::string heading_word(std::string_view name);

/// A column of a table. A default one is a column that the table lacks.
struct Heading {
  std::size_t index = SIZE_MAX;
  std::string name;  ///< As the file has it, in lower case.
  bool is_doubled = false;

  explicit operator bool() const { return index != SIZE_MAX; }

  /// The seconds ahead of UTC, if it says so, as "Date and Time (UTC+2)" does.
  std::optional<int> utc_offset_s() const;
};

/// A header. Headings are compared by their letters and digits, so R's `Sensor.Value` is `Sensor Value`.
class Headings {
public:
  Headings(const Names& names, const Renamings& renamings);

  /// The first of those that is there. One that ends in '*' may go on in any way. One that the user has renamed
  /// stands for the new name alone.
  Heading find(std::initializer_list<std::string_view> names) const;

  /// The user's name for a column, or else the usual one.
  std::string name_of(std::string_view column) const;

  const Names& names() const { return names_; }

private:
  Names names_;
  Names words_;
  const Renamings& renamings_;
};

/// Reads the cells of one row. Each call throws InputError with the file, the line and the heading.
class Cells {
public:
  Cells(const std::string& file, const TableRow& row) : file_{file}, row_{row} {}

  int line() const { return row_.line; }

  /// As it is written. Empty if the table lacks the column.
  std::string_view raw(const Heading& heading) const;

  /// Empty also for a mark such as NA. It lacks the apostrophe that keeps a spreadsheet from seeing a formula.
  std::string_view text(const Heading& heading) const;

  /// A name that must be there. Spreadsheets drop leading zeros and add decimals, so a number is written plainly.
  /// It throws for a spreadsheet's error, and for a number that has lost digits, such as 1.28E+05.
  std::string name(const Heading& heading) const;

  /// NaN if there is none.
  double number(const Heading& heading, double low, double high) const;

  /// Throws if the row has more cells than that.
  void check_width(std::size_t headings) const;

  /// Whether it is the row of sums that a spreadsheet ends in.
  bool is_sum() const;

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    throw InputError{Place{file_, row_.line}, format, std::forward<Args>(args)...};
  }

private:
  const std::string& file_;
  const TableRow& row_;
};

/// The two columns of a place.
struct PlaceColumns {
  Heading north;
  Heading east;
  bool is_in_metres = false;

  explicit operator bool() const { return north && east; }

  /// North and east. Both are NaN if either is missing, and for the zero degrees that loggers write without a fix.
  std::pair<double, double> read(const Cells& cells) const;
};

/// Chooses between a table's `x,y` and `lat,lon`, so that all tables have the same kind.
/// @param is_in_metres the kind of the tables before, if any had places. It is set if it is empty.
/// @param header for errors. @throws InputError if the table has only the other kind.
PlaceColumns choose_places(const Headings& headings, const Cells& header, std::optional<bool>& is_in_metres);

}  // namespace lutra::study
