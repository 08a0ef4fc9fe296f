#include <algorithm>

#include "base/error.hpp"
#include "base/table.hpp"
#include "base/text_file.hpp"
#include "study/tag_sheet.hpp"
#include "study/tag_sheet_cells.hpp"
#include "study/tag_sheet_columns.hpp"
#include "study/tag_sheet_files.hpp"

namespace lutra::study {
namespace sheet {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_text_bytes = TagRow::max_text_bytes;
constexpr std::size_t max_listed_intervals = 10'000'000;

bool has_digit(std::string_view text) { return text.find_first_of("0123456789") != std::string_view::npos; }

std::vector<double> parse_intervals_s(std::string_view cell, double unit_s) {
  if (auto intervals_s = to_intervals_s(cell, unit_s)) return *std::move(intervals_s);
  throw InputError{"'{}' is no number of seconds", one_line(cell.substr(0, 40))};
}

// A file with a column of intervals under a heading, or with nothing but intervals.
std::vector<double> read_interval_list(const fs::path& file) {
  std::vector<double> list_s;
  const auto add = [&](int line, std::string_view cell, double unit_s) {
    const auto found_s = at_place({file.string(), line}, "interval", [&] { return parse_intervals_s(cell, unit_s); });
    list_s.insert(list_s.end(), found_s.begin(), found_s.end());
  };
  std::optional<Column> column;
  std::size_t width = 0;
  const auto is_header = [](const Names& names) { return !Columns{names}.of(Field::interval).empty(); };
  const bool has_header = read_headed_table(file, usual_max_file_bytes, is_header, [&](const TableRow& row) {
    if (!column) {
      column = Columns{row.cells}.of(Field::interval).front();
      width = row.cells.size();
    } else if (row.cells.size() <= column->index || (width > 1 && row.cells.size() > width)) {
      throw InputError{{file.string(), row.line}, "it has {} cells under {} column names", row.cells.size(), width};
    } else {
      add(row.line, width == 1 ? join(row.cells, " ") : row.cells[column->index], column->unit_s);
    }
  });
  if (!has_header) {
    int line = 0;
    std::size_t filled = 0;
    const std::string text = read_text_file(file);
    for (std::size_t at = 0; at < text.size(); at = std::min(text.find('\n', at), text.size()) + 1) {
      const std::string_view cells = trim(std::string_view{text}.substr(at, text.find('\n', at) - at));
      ++line;
      const bool is_title = list_s.empty() && cells.find_first_of("0123456789") != 0;
      if (cells.empty() || cells.starts_with('#') || is_title) continue;
      add(line, cells, 1);
      ++filled;
    }
    if (filled > 1 && list_s.size() == 2 * filled)
      throw InputError{Place{file.string()}, "it has two columns; head the one with the intervals 'interval'"};
  }
  if (list_s.empty()) throw InputError{Place{file.string()}, "it lists no intervals"};
  return list_s;
}

class Reader {
public:
  explicit Reader(fs::path file) : file_{std::move(file)} {}

  std::vector<TagRow> read() {
    const std::vector<TableRow> table = read_rows();
    for (const TableRow& row : table) {
      row_ = &row;
      if (!is_day_first_) is_day_first_ = has_day_first(release_text());
    }
    std::vector<TagRow> rows;
    for (const TableRow& row : table) {
      row_ = &row;
      if (is_remark()) continue;
      if (row.cells.size() > header_.size())
        fail("it has {} cells under {} column names; is a comma not quoted?", row.cells.size(), header_.size());
      // actel lists the signals of a tag with several sensors as 4453|4454.
      signals_ = std::max<std::size_t>(split(cell(tag_column()), "|").size(), 1);
      for (signal_ = 0; signal_ < signals_; ++signal_) {
        if (rows.size() == TagSheet::max_rows) fail("there are over {} tags", TagSheet::max_rows);
        rows.push_back(read_tag());
      }
    }
    if (rows.empty()) throw InputError{Place{file_.string()}, "it lists no tags"};
    refuse_row_numbers(rows);
    return rows;
  }

  const std::set<fs::path>& list_names() const { return list_names_; }

private:
  std::vector<TableRow> read_rows() {
    std::vector<TableRow> table;
    const auto on_row = [&](const TableRow& row) {
      if (header_.empty()) {
        header_ = row.cells;
        columns_ = Columns{header_};
        at_place({file_.string(), row.line}, "the headings", [&] { columns_.refuse_twins(); });
      } else if (table.size() < 2 * TagSheet::max_rows) {
        table.push_back(row);
      } else {
        throw InputError{{file_.string(), row.line}, "there are over {} tags", TagSheet::max_rows};
      }
    };
    // A title may be one word that is a heading too, so a lone heading counts only if there is no line with more.
    for (const std::size_t least : {2, 1}) {
      const auto is_header = [least](const Names& names) {
        return names.size() >= least && !Columns{names}.of(Field::tag).empty();
      };
      if (read_headed_table(file_, usual_max_file_bytes, is_header, on_row)) return table;
    }
    throw InputError{Place{file_.string()},
                     "no line has a heading for the tags, such as Tag, ID, Signal or VUE Tag ID"};
  }

  // A vague heading over 1, 2, 3 counts the rows. The tags are then under a heading that is not known.
  void refuse_row_numbers(const std::vector<TagRow>& rows) const {
    static const Names vague{"id", "number", "code", "no", "nr"};
    const std::string& heading = columns_.of(Field::tag).front().heading;
    std::uint32_t count = 0;
    if (columns_.has_others() && contains(vague, plain_word(heading)) &&
        std::ranges::all_of(rows, [&](const TagRow& row) { return row.tag.number == ++count; })) {
      throw InputError{Place{file_.string()}, "'{}' seems to count the rows; head the column with the tags 'Tag'",
                       heading};
    }
  }

  // Sheets have notes, rows of units, sums, and their headings again where two were joined.
  bool is_remark() const {
    static const Names sums{"total", "totals", "sum", "totalt", "grandtotal"};
    const Names& cells = row_->cells;
    const Column& column = columns_.of(Field::tag).front();
    const std::string_view tag = cell(tag_column());
    if (to_lower(cell(column)) == column.heading || contains(sums, plain_word(cells.front()))) return true;
    const auto filled = std::ranges::count_if(cells, [](const std::string& each) { return !each.empty(); });
    if (tag.empty()) return filled == 1 || std::ranges::none_of(cells, has_digit);
    return filled == 1 && header_.size() > 1 && (!has_digit(tag) || split(tag, " ").size() > 3);
  }

  std::string_view cell(const Column& column) const {
    if (column.index >= row_->cells.size() || is_blank(row_->cells[column.index])) return {};
    return row_->cells[column.index];
  }

  // The likeliest column for that field that is filled in; null if none is.
  const Column* filled(Field field) const {
    const std::vector<Column>& columns = columns_.of(field);
    const auto found = std::ranges::find_if(columns, [&](const Column& each) { return !cell(each).empty(); });
    return found != columns.end() ? &*found : nullptr;
  }

  // A cell that has a protocol is surely the tag, whereas "ID" may be the fish's.
  const Column& tag_column() const {
    const std::vector<Column>& columns = columns_.of(Field::tag);
    const auto full = std::ranges::find_if(columns, [&](const Column& each) {
      const auto tag = to_tag(cell(each));
      return tag && !tag->protocol.empty();
    });
    return full != columns.end() ? *full : columns.front();
  }

  // The part of a cell that is for the present signal.
  std::string part(const Column* column) const {
    if (column == nullptr) return {};
    const std::string_view whole = cell(*column);
    if (signals_ == 1 || whole.find('|') == std::string_view::npos) return std::string{whole};
    const Names parts = split(whole, "|");
    if (parts.size() != signals_) fail("{}: it has {} parts for {} signals", column->heading, parts.size(), signals_);
    return is_blank(parts[signal_]) ? "" : parts[signal_];
  }

  std::string text(Field field) const {
    const Column* column = filled(field);
    std::string found = one_line(part(column));
    if (found.size() > max_text_bytes) fail("{}: it is over {} bytes long", column->heading, max_text_bytes);
    return found;
  }

  std::optional<double> number(Field field, double low, double high) const {
    const std::string found = text(field);
    if (found.empty()) return std::nullopt;
    const auto value = cell_number(found);
    if (!value) fail("{}: '{}' is not a number", filled(field)->heading, found);
    if (*value < low || *value > high) fail("{}: {} is not from {} to {}", filled(field)->heading, *value, low, high);
    return value;
  }

  TagRow read_tag() {
    TagRow row{.name = text(Field::name), .species = text(Field::species), .line = row_->line};
    read_identity(row);
    read_intervals(row);
    read_sensor(row);
    read_release(row);
    return row;
  }

  void read_identity(TagRow& row) const {
    const Column& column = tag_column();
    const std::string given = part(&column);
    if (given.empty()) fail("{}: it is empty", column.heading);
    auto name = at_place(place(), column.heading, [&] { return to_tag_name(given); });
    if (!name) fail("{}: '{}' is no tag, such as S256-200, A69-1602-15266 or 200", column.heading, one_line(given));
    if (const std::string protocol = text(Field::protocol); !protocol.empty()) {
      const std::string& heading = filled(Field::protocol)->heading;
      const auto whole =
          at_place(place(), heading, [&] { return to_tag_name(fmt::format("{}-{}", protocol, name->tag.number)); });
      if (!whole) fail("{}: '{}' is no protocol, such as S256, R64K or A69-1602", heading, protocol);
      if (!name->tag.means(whole->tag)) fail("{}: {} is not that of the tag {}", heading, protocol, name->tag.name());
      name = TagName{whole->tag, std::max(whole->frequency_khz, name->frequency_khz)};
    }
    row.tag = name->tag;
    row.frequency_khz = name->frequency_khz;
    if (const std::string frequency = text(Field::frequency); !frequency.empty())
      row.frequency_khz =
          at_place(place(), filled(Field::frequency)->heading, [&] { return parse_frequency_khz(frequency); });
  }

  // The numbers in the cell, or in the file that it names.
  std::vector<double> intervals_in(const Column& column, bool& is_list) {
    return at_place(place(), column.heading, [&] {
      if (auto intervals_s = to_intervals_s(cell(column), column.unit_s)) return *std::move(intervals_s);
      std::string name{cell(column)};
      std::ranges::replace(name, '\\', '/');
      const fs::path path = file_.parent_path() / name;
      if (std::error_code ignored; !fs::is_regular_file(path, ignored)) {
        throw InputError{"'{}' is no period, range such as 30-90, list or file beside the sheet; was it made a date?",
                         one_line(name.substr(0, max_text_bytes))};
      }
      is_list = true;
      list_names_.emplace(name);
      std::vector<double>& list_s = lists_[path];
      if (list_s.empty()) list_s = read_interval_list(path);
      return list_s;
    });
  }

  void read_intervals(TagRow& row) {
    std::vector<double> bounds_s;
    // A tag that is programmed in steps may be in any of them.
    for (const Field field : {Field::shortest, Field::longest}) {
      for (const Column& column : columns_.of(field)) {
        if (cell(column).empty() || cell_number(cell(column)) == 0) continue;
        const auto found_s =
            at_place(place(), column.heading, [&] { return parse_intervals_s(cell(column), column.unit_s); });
        bounds_s.insert(bounds_s.end(), found_s.begin(), found_s.end());
      }
    }
    const Column* shortest = filled(Field::shortest);
    const Column* longest = filled(Field::longest);
    if ((shortest == nullptr) != (longest == nullptr))
      fail("{}: the other end of the range is missing", (shortest != nullptr ? shortest : longest)->heading);
    for (const Field field : {Field::interval, Field::list}) {
      const Column* column = filled(field);
      if (column == nullptr) continue;
      bool is_list = field == Field::list;
      const std::vector<double> found_s = intervals_in(*column, is_list);
      if (is_list || found_s.size() > 2) row.intervals_s = found_s;
      if (!row.intervals_s.empty() || bounds_s.empty()) bounds_s = found_s;
    }
    if (bounds_s.empty()) return;
    row.shortest_interval_s = std::ranges::min(bounds_s);
    row.longest_interval_s = std::ranges::max(bounds_s);
    if (row.shortest_interval_s == row.longest_interval_s) row.intervals_s.clear();
    listed_ += row.intervals_s.size();
    if (listed_ > max_listed_intervals) fail("the tags' lists have over {} intervals in all", max_listed_intervals);
  }

  // As in "Slope (cm/count)". Empty if the heading names no length, or metres.
  std::string length_unit_of(Field field) const {
    const Column* column = filled(field);
    for (const char* unit : {"cm", "dm", "mm", "ft", "feet"}) {
      if (column != nullptr && column->unit.starts_with(unit)) return unit;
    }
    return {};
  }

  void read_sensor(TagRow& row) const {
    constexpr double most = 1e6;
    std::string quantity = text(Field::quantity);
    if (quantity.empty()) quantity = to_quantity(text(Field::type)).value_or("");
    auto slope = number(Field::slope, -most, most);
    if (const auto depth_slope = number(Field::depth_slope, -most, most); depth_slope && !slope) {
      if (quantity.empty()) quantity = *depth_slope != 0 ? "depth" : "none";
      if (to_quantity(quantity) == "depth") slope = depth_slope;
    }
    const double intercept = number(Field::intercept, -most, most).value_or(0);
    std::string unit = text(Field::unit);
    if (const std::string length = length_unit_of(Field::slope); !length.empty()) {
      const bool intercept_differs = intercept != 0 && !contains(Names{"", length}, filled(Field::intercept)->unit);
      if (!contains(Names{"", length}, plain_word(unit)) || intercept_differs)
        fail("{}: the sensor's other cells have another unit", filled(Field::slope)->heading);
      unit = length;
    }
    row.sensor = at_place(place(), "the sensor", [&] { return make_sensor(quantity, unit, slope, intercept); });
  }

  std::string release_text() const {
    const Column* date = filled(Field::release_date);
    const Column* clock = filled(Field::release_clock);
    if (date == nullptr) return clock != nullptr ? std::string{cell(*clock)} : "";
    if (clock == nullptr || cell(*date).find(':') != std::string_view::npos) return std::string{cell(*date)};
    return fmt::format("{} {}", cell(*date), cell(*clock));
  }

  void read_release(TagRow& row) const {
    row.release_site = text(Field::release_site);
    const Column* date = filled(Field::release_date);
    // A column that is called just Release may hold the place.
    if (date != nullptr && date->heading == "release" && split(cell(*date), "0123456789").size() < 2 &&
        !cell_number(cell(*date))) {
      if (row.release_site.empty()) row.release_site = text(Field::release_date);
    } else if (const std::string time = release_text(); !time.empty()) {
      row.release_time_s = at_place(place(), "the release", [&] { return parse_date_s(time, is_day_first_); });
    }
    auto lat_deg = number(Field::latitude, -90, 90);
    auto lon_deg = number(Field::longitude, -180, 360);
    if (lat_deg.has_value() != lon_deg.has_value()) fail("the release needs both a latitude and a longitude");
    if (const Names halves = split(row.release_site, ", "); !lat_deg && halves.size() == 2) {
      lat_deg = to_number(halves[0]);
      lon_deg = to_number(halves[1]);
    }
    if (lat_deg && lon_deg && std::abs(*lat_deg) <= 90 && std::abs(*lon_deg) <= 360)
      row.release_place = Position::from_degrees(*lat_deg, *lon_deg);
  }

  Place place() const { return {file_.string(), row_->line}; }

  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) const {
    throw InputError{place(), format, std::forward<Args>(args)...};
  }

  fs::path file_;
  Names header_;
  Columns columns_;
  const TableRow* row_ = nullptr;
  std::size_t signals_ = 1;
  std::size_t signal_ = 0;
  std::optional<bool> is_day_first_;
  std::map<fs::path, std::vector<double>> lists_;
  std::set<fs::path> list_names_;
  std::size_t listed_ = 0;
};

}  // namespace
}  // namespace sheet

TagSheet TagSheet::read(const std::filesystem::path& file) {
  return TagSheet{sheet::Reader{file}.read(), file.string()};
}

std::set<std::filesystem::path> interval_files(const std::filesystem::path& sheet) {
  sheet::Reader reader{sheet};
  const TagSheet checked{reader.read(), sheet.string()};
  return reader.list_names();
}

}  // namespace lutra::study
