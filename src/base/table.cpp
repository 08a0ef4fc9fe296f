#include "base/table.hpp"

#include <algorithm>
#include <array>

namespace lutra {
namespace {

Names cells_of(std::string_view line, char separator) {
  Names cells(1);
  bool is_quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const char letter = line[i];
    if (letter == '"' && (is_quoted || trim(cells.back()).empty())) {
      const bool is_doubled = is_quoted && line.substr(i + 1).starts_with('"');
      if (is_doubled) cells.back() += line[++i];
      if (!is_doubled) is_quoted = !is_quoted;
    } else if (is_quoted || (letter != separator && (letter != '\t' || separator != ' '))) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string{trim(cell)};
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

// A spreadsheet's error values start with the same sign.
bool is_comment(std::string_view line) {
  const auto starts_it = [&](std::string_view start) { return line.starts_with(start); };
  return line.starts_with('#') &&
         std::ranges::none_of(std::array{"#N/A", "#DIV/", "#VALUE", "#REF!", "#NUM!", "#NAME?", "#NULL!"}, starts_it);
}

// Calls `visit` with each line that is no comment, until it returns false.
void visit_lines(std::string_view text, const std::function<bool(int, std::string_view)>& visit) {
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (!is_comment(trim(line)) && !visit(number, line)) return;
  }
}

char separator_of(std::string_view text) {
  char found = ',';
  visit_lines(text, [&](int /*number*/, std::string_view line) {
    // "1,5 2,5" has decimal commas and "1, 2" has not; the trailing comma tells them apart.
    for (const char separator : {';', '\t', ' ', ','}) {
      const Names cells = cells_of(line, separator);
      const auto is_number = [](const std::string& cell) { return !cell.ends_with(',') && cell_number(cell); };
      const auto numbers = std::ranges::count_if(cells, is_number);
      if (numbers < 2 || (separator == ' ' && numbers + 2 < std::ssize(cells))) continue;
      found = separator;
      return false;
    }
    return true;
  });
  return found;
}

// Whether the first line that is not empty has so many cells between spaces, and a number among them.
bool has_row_of(std::string_view text, std::size_t size) {
  Names cells;
  visit_lines(text, [&](int /*number*/, std::string_view line) { return (cells = cells_of(line, ' ')).empty(); });
  return cells.size() == size &&
         std::ranges::any_of(cells, [](const auto& cell) { return cell_number(cell).has_value(); });
}

}  // namespace

void read_table(std::string_view text, const std::function<void(const TableRow&)>& on_row) {
  const char separator = separator_of(text);
  visit_lines(text, [&](int number, std::string_view line) {
    const TableRow row{number, cells_of(line, separator)};
    if (!row.cells.empty()) on_row(row);
    return true;
  });
}

bool read_headed_table(std::string_view text, std::string_view key_column,
                       const std::function<void(const TableRow&)>& on_row) {
  for (int header = 1; !text.empty(); ++header) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    // NumPy writes its header as a comment.
    const bool is_commented = line.starts_with('#');
    if (is_commented) line.remove_prefix(1);
    for (const char separator : {';', '\t', ',', '|', ' '}) {
      const Names names = cells_of(to_lower(line), separator);
      if (names.size() < 2 || !contains(names, key_column)) continue;
      // A title may have the word in it too, but no row of numbers under it with as many cells.
      if (separator == ' ' && (is_commented || !has_row_of(text, names.size()))) continue;
      on_row({header, names});
      visit_lines(text, [&](int number, std::string_view row) {
        if (Names cells = cells_of(row, separator); !cells.empty()) on_row({header + number, std::move(cells)});
        return true;
      });
      return true;
    }
  }
  return false;
}

std::optional<double> cell_number(std::string_view cell) {
  if (const auto plain = to_number(cell)) return plain;
  constexpr std::string_view minus = "\u2212";
  std::string text = cell.starts_with(minus) ? "-" + std::string{cell.substr(minus.size())} : std::string{cell};
  std::ranges::replace(text, ',', '.');
  return to_number(text);
}

}  // namespace lutra
