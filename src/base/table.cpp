#include "base/table.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <csv.h>

#include "base/error.hpp"
#include "base/table_blocks.hpp"
#include "base/text_file.hpp"

namespace lutra {
namespace {

using OnRow = std::function<void(const TableRow&)>;

// Splits lines into cells with libcsv. The separator ' ' stands for any run of spaces and tabs.
class RowParser {
public:
  enum class Result { whole, continued, misquoted };

  explicit RowParser(char separator) : separator_{separator} {
    csv_init(&parser_, strict);
    csv_set_delim(&parser_, separator);
    csv_set_blk_size(&parser_, 4096);
  }
  RowParser(const RowParser&) = delete;
  RowParser& operator=(const RowParser&) = delete;
  ~RowParser() { csv_free(&parser_); }

  // Takes a line without its end. If that lies within quotes, the row is continued on the next line.
  Result add(std::string_view line) {
    std::string text = std::string{line} + '\n';
    if (separator_ == ' ') std::ranges::replace(text, '\t', ' ');
    is_whole_ = false;
    for (std::size_t at = parse(text, strict); at < text.size();
         at += parse(std::string_view{text}.substr(at), strict)) {
      if (parser_.quoted != 0) return Result::misquoted;
      // A quote within a bare cell, as in 5" pipe, is a letter like any other.
      parse(text.substr(at++, 1), lenient);
    }
    return is_whole_ ? Result::whole : Result::continued;
  }

  // The cells of the row that has just become whole: trimmed, and without the empty ones at its end.
  Names take_cells() {
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    Names cells = std::exchange(cells_, {});
    cells_.reserve(cells.size());
    return cells;
  }

private:
  static constexpr unsigned char lenient = CSV_REPALL_NL | CSV_EMPTY_IS_NULL;
  static constexpr unsigned char strict = lenient | CSV_STRICT;

  std::size_t parse(std::string_view text, unsigned char options) {
    const auto on_cell = [](void* cell, std::size_t size, void* parser) {
      auto& self = *static_cast<RowParser*>(parser);
      if (cell != nullptr || self.separator_ != ' ') self.cells_.emplace_back(trim({static_cast<char*>(cell), size}));
    };
    const auto on_end = [](int /*letter*/, void* parser) { static_cast<RowParser*>(parser)->is_whole_ = true; };
    csv_set_opts(&parser_, options);
    return csv_parse(&parser_, text.data(), text.size(), on_cell, on_end, this);
  }

  char separator_;
  csv_parser parser_{};
  Names cells_;
  bool is_whole_ = false;
};

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

// A spreadsheet's error values, such as #N/A, also start with '#', but are cells.
bool is_comment(std::string_view line) {
  const auto starts_it = [&](std::string_view start) { return line.starts_with(start); };
  return line.starts_with('#') &&
         std::ranges::none_of(std::array{"#N/A", "#DIV/", "#VALUE", "#REF!", "#NUM!", "#NAME?", "#NULL!"}, starts_it);
}

// Takes the first row off `text`. It has no cells if it is misquoted or too long.
Names take_row(std::string_view& text, char separator) {
  RowParser parser{separator};
  auto result = RowParser::Result::continued;
  for (const std::size_t size = text.size(); result == RowParser::Result::continued && !text.empty();) {
    const std::string_view line = take_line(text);
    if (size - text.size() > max_line_bytes) break;
    result = parser.add(line);
  }
  return result == RowParser::Result::whole ? parser.take_cells() : Names{};
}

Names cells_of(std::string_view line, char separator) { return take_row(line, separator); }

// Joins lines into rows.
class Rows {
public:
  using TakeRow = std::function<void(TableRow&&)>;

  Rows(std::string file, char separator, int lines_before, TakeRow on_row, TakeRow on_comment = {})
      : start_{std::move(file)},
        separator_{separator},
        line_{lines_before},
        on_row_{std::move(on_row)},
        on_comment_{std::move(on_comment)} {}

  void add_lines(std::string_view text) {
    while (!text.empty()) add(take_line(text));
  }

  int lines() const { return line_; }
  bool is_within_row() const { return row_bytes_ > 0; }

  void finish() const {
    if (is_within_row()) refuse_quote();
  }

private:
  void add(std::string_view line) {
    ++line_;
    if (row_bytes_ == 0) {
      start_.line = line_;
      if (is_comment(trim(line))) return add_comment(trim(line).substr(1));
    }
    const bool is_continued = row_bytes_ > 0;
    row_bytes_ += line.size() + 1;
    if (row_bytes_ > max_line_bytes && is_continued) refuse_quote();
    if (row_bytes_ > max_line_bytes) throw InputError{start_, "the row is over the limit of {} bytes", max_line_bytes};
    const RowParser::Result result = parser_.add(line);
    if (result == RowParser::Result::misquoted) refuse_quote();
    if (result == RowParser::Result::continued) return;
    row_bytes_ = 0;
    if (TableRow row{start_.line, parser_.take_cells()}; !row.cells.empty()) on_row_(std::move(row));
  }

  void add_comment(std::string_view text) const {
    if (!on_comment_) return;
    const Names cells = cells_of(text, separator_);
    on_comment_({line_, cells.empty() ? Names{std::string{text}} : cells});
  }

  [[noreturn]] void refuse_quote() const {
    throw InputError{start_, "a cell starts with a quote, and does not end with one"};
  }

  Place start_;
  char separator_;
  RowParser parser_{separator_};
  int line_;
  std::size_t row_bytes_ = 0;
  TakeRow on_row_;
  TakeRow on_comment_;
};

// Cuts the text into blocks of lines, and splits them all at once, as if each began with a row. Where one proves to end
// within a quoted cell, or has an error, the rest of that text is read row by row.
class BlockReader {
public:
  BlockReader(std::string file, char separator, int lines_before, const ForEach& for_each, const PrepareBlock& prepare)
      : file_{std::move(file)}, separator_{separator}, lines_{lines_before}, for_each_{for_each}, prepare_{prepare} {}

  void add_lines(std::string_view text) {
    if (!by_rows_) take_blocks(text);
    if (text.empty()) return;
    if (!by_rows_) {
      by_rows_.emplace(
          file_, separator_, lines_, [this](TableRow&& row) { take_alone(std::move(row), false); },
          [this](TableRow&& row) { take_alone(std::move(row), true); });
    }
    by_rows_->add_lines(text);
    lines_ = by_rows_->lines();
    if (!by_rows_->is_within_row()) by_rows_.reset();
  }

  void take_alone(TableRow row, bool is_comment) const {
    const RowBlock block{{std::move(row)}, {is_comment}};
    prepare_(block)();
  }

  void finish() const {
    if (by_rows_) by_rows_->finish();
  }

private:
  struct Slot {
    std::string_view text;
    RowBlock block;
    int lines = 0;
    std::function<void()> take;  // Empty if the block cannot be used.
  };

  // Leaves in `text` what it could not take.
  void take_blocks(std::string_view& text) {
    constexpr std::size_t block_bytes = 32768;
    std::size_t count = 0;
    for (std::string_view rest = text; !rest.empty(); ++count) {
      if (count == slots_.size()) slots_.emplace_back();
      slots_[count].text = rest.substr(0, std::min(rest.find('\n', block_bytes), rest.size()) + 1);
      rest.remove_prefix(slots_[count].text.size());
    }
    for_each_(count, [&](std::size_t index) { fill(slots_[index]); });
    for (std::size_t index = 0; index < count && slots_[index].take; ++index) {
      Slot& slot = slots_[index];
      for (TableRow& row : slot.block.rows) row.line += lines_;
      slot.take();
      lines_ += slot.lines;
      text.remove_prefix(slot.text.size());
    }
  }

  // The slot's last rows are freed here too, since that is much of the work.
  void fill(Slot& slot) const {
    slot.take = {};
    slot.block.rows.clear();
    slot.block.is_comment.clear();
    const auto keep = [&slot](bool is_comment) {
      return [&slot, is_comment](TableRow&& row) {
        slot.block.rows.push_back(std::move(row));
        slot.block.is_comment.push_back(is_comment);
      };
    };
    Rows rows{file_, separator_, 0, keep(false), keep(true)};
    try {
      rows.add_lines(slot.text);
    } catch (const InputError&) {
      return;
    }
    slot.lines = rows.lines();
    if (!rows.is_within_row()) slot.take = prepare_(slot.block);
  }

  std::string file_;
  char separator_;
  int lines_;
  const ForEach& for_each_;
  const PrepareBlock& prepare_;
  std::vector<Slot> slots_;
  std::optional<Rows> by_rows_;
};

constexpr int max_title_lines = 1000;

char separator_of(std::string_view text) {
  for (int tried = 0; tried < max_title_lines && !text.empty();) {
    const std::string_view line = trim(take_line(text));
    if (line.empty() || is_comment(line)) continue;
    ++tried;
    // "1,5 2,5" has decimal commas and "1, 2" has not; the trailing comma tells them apart.
    for (const char separator : {';', '\t', ' ', ','}) {
      const Names cells = cells_of(line, separator);
      const auto is_number = [](const std::string& cell) { return !cell.ends_with(',') && cell_number(cell); };
      const auto numbers = std::ranges::count_if(cells, is_number);
      if (numbers >= 2 && (separator != ' ' || numbers + 2 >= std::ssize(cells))) return separator;
    }
  }
  return ',';
}

// Whether the first line that is not empty has so many cells between spaces, and a number among them.
bool has_row_of(std::string_view text, std::size_t size) {
  std::string_view line;
  while (!text.empty() && (line.empty() || is_comment(line))) line = trim(take_line(text));
  const Names cells = cells_of(line, ' ');
  return cells.size() == size &&
         std::ranges::any_of(cells, [](const auto& cell) { return cell_number(cell).has_value(); });
}

struct Header {
  TableRow row;
  char separator = ',';
  std::string_view rest;
};

std::optional<Header> find_header(std::string_view text, const std::function<bool(const Names&)>& is_header) {
  // Each line is tried as the start of a row. This limit keeps a stray quote from making each try read the whole text.
  constexpr std::size_t max_wrapped_bytes = 16384;
  for (int line = 1; line <= max_title_lines && !text.empty(); ++line, take_line(text)) {
    // NumPy writes its header as a comment.
    const bool is_commented = text.starts_with('#');
    const std::string_view start = text.substr(0, text.find('\n', max_wrapped_bytes)).substr(is_commented ? 1 : 0);
    for (const char separator : {';', '\t', ',', '|', ' '}) {
      std::string_view after = start;
      Names names = take_row(after, separator);
      for (std::string& name : names) name = to_lower(one_line(name));
      if (names.empty() || !is_header(names)) continue;
      std::string_view rest = text.substr(after.data() - text.data());
      if (after.empty() && !start.ends_with('\n')) take_line(rest);
      // A title may contain the key word too. A real header has a row with as many cells, and a number, under it.
      if (separator == ' ' && (is_commented || !has_row_of(rest, names.size()))) continue;
      return Header{{line, names}, separator, rest};
    }
  }
  return std::nullopt;
}

}  // namespace

void read_table(std::string_view text, const std::string& file, const OnRow& on_row, const OnRow& on_comment) {
  Rows rows{file, separator_of(text), 0, on_row, on_comment};
  rows.add_lines(text);
  rows.finish();
}

bool read_headed_table(const std::filesystem::path& file, std::size_t max_bytes, std::string_view key_column,
                       const OnRow& on_row) {
  const auto is_header = [&](const Names& names) { return names.size() >= 2 && contains(names, key_column); };
  return read_headed_table(file, max_bytes, is_header, on_row);
}

bool read_headed_table(const std::filesystem::path& file, std::size_t max_bytes,
                       const std::function<bool(const Names&)>& is_header, const OnRow& on_row,
                       const OnRow& on_comment) {
  return read_table_in_blocks(file, max_bytes, is_header, one_by_one, [&](const RowBlock& block) {
    return [&] {
      for (std::size_t i = 0; i < block.rows.size(); ++i) {
        if (const OnRow& take = block.is_comment[i] ? on_comment : on_row) take(block.rows[i]);
      }
    };
  });
}

bool read_table_in_blocks(const std::filesystem::path& file, std::size_t max_bytes,
                          const std::function<bool(const Names&)>& is_header, const ForEach& for_each,
                          const PrepareBlock& prepare) {
  TextPieces pieces{file, max_bytes};
  const std::string first = pieces.next().value_or("");
  const auto header = find_header(first, is_header);
  if (!header) return false;
  const auto lines_before = std::count(first.begin(), first.end() - std::ssize(header->rest), '\n');
  BlockReader reader{file.string(), header->separator, static_cast<int>(lines_before), for_each, prepare};
  reader.take_alone(header->row, false);
  reader.add_lines(header->rest);
  while (const auto piece = pieces.next()) reader.add_lines(*piece);
  reader.finish();
  return true;
}

bool has_header(const std::filesystem::path& file, const std::function<bool(const Names&)>& is_header) {
  return find_header(TextPieces{file, SIZE_MAX}.next().value_or(""), is_header).has_value();
}

std::optional<double> cell_number(std::string_view cell) {
  if (const auto plain = to_number(cell)) return plain;
  constexpr std::string_view minus = "\u2212";
  std::string text = cell.starts_with(minus) ? "-" + std::string{cell.substr(minus.size())} : std::string{cell};
  std::ranges::replace(text, ',', '.');
  return to_number(text);
}

}  // namespace lutra
