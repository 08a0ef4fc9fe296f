#include "base/row_parser.hpp"

#include <algorithm>
#include <utility>

#include <csv.h>

namespace lutra {
namespace {

constexpr unsigned char lenient = CSV_REPALL_NL | CSV_EMPTY_IS_NULL;
constexpr unsigned char strict = lenient | CSV_STRICT;

}  // namespace

RowParser::RowParser(char separator)
    : separator_{separator}, parser_{new csv_parser{}, [](csv_parser* parser) {
                                       csv_free(parser);
                                       delete parser;
                                     }} {
  csv_init(parser_.get(), strict);
  csv_set_delim(parser_.get(), separator);
  csv_set_blk_size(parser_.get(), 4096);
}

RowParser::Result RowParser::add(std::string_view line) {
  std::string text = std::string{line} + '\n';
  if (separator_ == ' ') std::ranges::replace(text, '\t', ' ');
  is_whole_ = false;
  std::string_view rest = text;
  for (rest.remove_prefix(parse(rest)); !rest.empty(); rest.remove_prefix(parse(rest))) {
    if (parser_->quoted != 0) return Result::misquoted;
    // A quote within a bare cell, as in 5" pipe, is a letter like any other.
    csv_set_opts(parser_.get(), lenient);
    parse(rest.substr(0, 1));
    rest.remove_prefix(1);
    csv_set_opts(parser_.get(), strict);
  }
  return is_whole_ ? Result::whole : Result::goes_on;
}

Names RowParser::take_cells() {
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  Names cells = std::exchange(cells_, {});
  cells_.reserve(cells.size());
  return cells;
}

std::size_t RowParser::parse(std::string_view text) {
  const auto on_cell = [](void* cell, std::size_t size, void* parser) {
    auto& self = *static_cast<RowParser*>(parser);
    if (cell != nullptr || self.separator_ != ' ') self.cells_.emplace_back(trim({static_cast<char*>(cell), size}));
  };
  const auto on_end = [](int /*letter*/, void* parser) { static_cast<RowParser*>(parser)->is_whole_ = true; };
  return csv_parse(parser_.get(), text.data(), text.size(), on_cell, on_end, this);
}

}  // namespace lutra
