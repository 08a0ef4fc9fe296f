#include "chart/xyz.hpp"

#include <array>

#include "base/error.hpp"
#include "base/table.hpp"

namespace lutra::chart {
namespace {

using Columns = std::array<std::size_t, 3>;

std::optional<Columns> columns_named_by(const Names& header) {
  static const std::array<Names, 3> known{Names{"x", "e", "east", "easting", "lon", "long", "longitude"},
                                          Names{"y", "n", "north", "northing", "lat", "latitude"},
                                          Names{"z", "d", "depth"}};
  Columns columns{};
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const auto found = std::ranges::find_if(header, [&](const std::string& cell) {
      const Names words = split(to_lower(cell), " _([");
      return !words.empty() && contains(known.at(i), words[0]);
    });
    if (found == header.end()) return std::nullopt;
    columns.at(i) = found - header.begin();
  }
  return columns;
}

}  // namespace

std::vector<Sounding> parse_xyz(std::string_view text, const std::string& file) {
  std::vector<Sounding> soundings;
  Columns columns{0, 1, 2};
  std::size_t width = 0;
  read_table(text, [&](const TableRow& row) {
    const Place place{file, row.line};
    const auto numbers =
        std::ranges::count_if(row.cells, [](const auto& cell) { return cell_number(cell).has_value(); });
    if (soundings.empty() && numbers < 2) {
      columns = columns_named_by(row.cells).value_or(columns);
      return;
    }
    if (soundings.empty()) width = std::max(row.cells.size(), std::ranges::max(columns) + 1);
    if (row.cells.size() != width)
      throw InputError{place, "it has {} values, where {} are expected: east, north and depth", row.cells.size(),
                       width};
    const auto number = [&](std::size_t i) {
      const auto value = cell_number(row.cells[columns.at(i)]);
      if (!value) throw InputError{place, "'{}' is not a number", one_line(row.cells[columns.at(i)])};
      return *value;
    };
    soundings.push_back({{number(1), number(0)}, number(2)});
  });
  if (soundings.empty()) throw InputError{Place{file}, "it holds no line of east, north and depth"};
  return soundings;
}

}  // namespace lutra::chart
