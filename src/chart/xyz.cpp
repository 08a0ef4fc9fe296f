#include "chart/xyz.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/table.hpp"

namespace lutra::chart {
namespace {

bool is_unit(std::string_view cell) {
  const Names words = words_of(cell);
  return !words.empty() && words.size() <= 3 && length_unit_m(words.back()) &&
         std::ranges::all_of(words,
                             [](const auto& word) { return length_unit_m(word) || word == "us" || word == "survey"; });
}

std::optional<std::size_t> find_column(const Names& header, const Names& known) {
  const auto found = std::ranges::find_if(header, [&](const std::string& cell) {
    Names words = words_of(cell);
    std::erase_if(words, [](const auto& word) { return word == "utm" || word == "point" || to_number(word); });
    return !words.empty() && contains(known, words[0]);
  });
  return found == header.end() ? std::nullopt : std::optional<std::size_t>{found - header.begin()};
}

std::optional<std::size_t> find_east(const Names& header) {
  static const Names known = split("x, e, east, easting, eastings, lon, long, longitude, øst, Øst, aust, lengdegrad");
  return find_column(header, known);
}

std::optional<std::size_t> find_north(const Names& header) {
  static const Names known = split("y, n, north, northing, northings, lat, latitude, nord, breddegrad");
  return find_column(header, known);
}

// A header may have another separator than its rows. Between spaces, "Depth (ft)" comes as two cells.
Names names_in(const Names& cells, std::size_t width) {
  if (cells.size() == width) return cells;
  const std::string line = join(cells, " ");
  const bool has_separator = line.find_first_of(",;") != std::string::npos;
  Names names;
  bool is_in_brackets = false;
  for (const std::string& piece : has_separator ? split(line, ",;") : cells.size() == 1 ? split(line, " \t") : cells) {
    const bool opens = piece.starts_with('(') || piece.starts_with('[');
    if (!names.empty() && (is_in_brackets || opens || is_unit(piece))) {
      names.back() += " " + piece;
    } else {
      names.push_back(piece);
    }
    is_in_brackets = (is_in_brackets || opens) && piece.find_first_of(")]") == std::string::npos;
  }
  return names;
}

class XyzReader {
public:
  XyzReader(const std::string& file, std::string depth_column) : place_{file}, wanted_{std::move(depth_column)} {}

  void add_text(const TableRow& row) {
    constexpr std::size_t most_kept = 100;
    if (width_ > 0) return add_remark(row.cells);
    if (texts_.size() == most_kept) {
      add_remark(texts_.front().cells);
      texts_.erase(texts_.begin());
    }
    texts_.push_back(row);
  }

  void add_row(const TableRow& row) {
    if (width_ == 0) {
      if (std::ranges::count_if(row.cells, [](const auto& cell) { return cell_number(cell).has_value(); }) < 2)
        return add_text(row);
      read_heading(row.cells.size());
    }
    place_.line = row.line;
    if (row.cells.size() != width_) {
      throw InputError{place_, "it has {} values, where {} are expected: east, north and depth", row.cells.size(),
                       width_};
    }
    if (table_.points.size() == max_soundings) {
      throw InputError{place_, "there are over {} soundings; cut or thin the survey, and keep the shoalest",
                       max_soundings};
    }
    table_.points.push_back({number(row, north_), number(row, east_)});
    table_.values.push_back(number(row, depth_));
    if (depth_ + 1 < width_ && is_unit(row.cells[depth_ + 1])) table_.clues.add_unit(row.cells[depth_ + 1]);
    for (std::size_t i = 0; i < width_; ++i) {
      if (i != depth_ + 1 && length_unit_m(to_lower(row.cells[i]))) table_.clues.add_hint(row.cells[i]);
    }
  }

  XyzTable finish() {
    if (table_.points.empty()) throw InputError{Place{place_.file}, "it holds no line of east, north and depth"};
    return std::move(table_);
  }

private:
  void add_remark(const Names& cells) { table_.clues.add_remark(join(cells, " ")); }

  // The header is the last line above the rows that names east and north.
  void read_heading(std::size_t width) {
    const auto header = std::find_if(texts_.rbegin(), texts_.rend(), [&](const TableRow& row) {
      const Names names = names_in(row.cells, width);
      const bool fits = names.size() == width || std::ranges::any_of(names, is_vertical);
      return fits && find_east(names) && find_north(names);
    });
    const TableRow* taken = header != texts_.rend() ? &*header : nullptr;
    if (taken != nullptr) {
      place_.line = taken->line;
      read_header(names_in(taken->cells, width));
    } else if (!wanted_.empty()) {
      throw InputError{Place{place_.file}, "no header names east, north and '{}'", wanted_};
    }
    width_ = std::max({width, east_ + 1, north_ + 1, depth_ + 1});
    for (const TableRow& row : texts_) {
      if (&row == taken) continue;
      if (row.cells.size() == width_ && is_unit(row.cells[depth_])) {
        table_.clues.add_unit(row.cells[depth_]);
        read_point_unit(row.cells[east_]);
      } else {
        add_remark(row.cells);
      }
    }
  }

  static bool is_vertical(const std::string& name) { return vertical_named_by(name).has_value(); }

  void read_header(const Names& names) {
    east_ = find_east(names).value_or(0);
    north_ = find_north(names).value_or(1);
    depth_ = depth_column(names);
    table_.clues.add_name(names[depth_]);
    read_point_unit(names[east_]);
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (i != depth_ && !is_vertical(names[i])) table_.clues.add_hint(names[i]);
    }
  }

  void read_point_unit(const std::string& name) {
    for (const std::string& word : words_of(name)) {
      if (const auto unit_m = length_unit_m(word)) table_.point_unit_m = unit_m;
    }
    table_.clues.add_hint(name);
  }

  std::size_t depth_column(const Names& names) const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < names.size(); ++i) {
      const bool is_it = !wanted_.empty() ? words_of(names[i]) == words_of(wanted_)
                                          : i != east_ && i != north_ && (names.size() == 3 || is_vertical(names[i]));
      if (is_it) found.push_back(i);
    }
    // Beside a depth, a height is that of the antenna or the water.
    const auto is_height = [&](std::size_t i) { return vertical_named_by(names[i]) == Vertical::height; };
    if (std::ranges::any_of(found, [&](std::size_t i) { return vertical_named_by(names[i]) == Vertical::depth; }))
      std::erase_if(found, is_height);
    if (found.size() == 1) return found[0];
    throw InputError{place_, "{} of the columns {} {}; name it, as in --layer '*=survey:COLUMN'",
                     found.empty() ? "none" : "more than one", one_line(join(names)),
                     wanted_.empty() ? "may be the depth" : fmt::format("is '{}'", wanted_)};
  }

  double number(const TableRow& row, std::size_t column) const {
    const auto value = cell_number(row.cells[column]);
    if (!value) throw InputError{place_, "'{}' is not a number", one_line(row.cells[column])};
    return *value;
  }

  Place place_;
  std::string wanted_;
  std::vector<TableRow> texts_;  // The titles, comments and headers above the first row.
  std::size_t east_ = 0;
  std::size_t north_ = 1;
  std::size_t depth_ = 2;
  std::size_t width_ = 0;  // Zero until the first row.
  XyzTable table_;
};

}  // namespace

XyzTable parse_xyz(std::string_view text, const std::string& file, const std::string& depth_column) {
  XyzReader reader{file, depth_column};
  read_table(
      text, file, [&](const TableRow& row) { reader.add_row(row); },
      [&](const TableRow& row) { reader.add_text(row); });
  return reader.finish();
}

}  // namespace lutra::chart
