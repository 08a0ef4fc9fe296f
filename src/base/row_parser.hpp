#pragma once

#include <memory>
#include <string_view>

#include "base/text.hpp"

struct csv_parser;

namespace lutra {

/// Parts lines of CSV into cells, over libcsv. The separator ' ' stands for any run of spaces and tabs.
class RowParser {
public:
  enum class Result {
    whole,     ///< The line ends the row.
    goes_on,   ///< The line ends within quotes.
    misquoted  ///< Something follows a closing quote. The parser is then of no more use.
  };

  explicit RowParser(char separator);

  /// Takes the next line, without its end.
  Result add(std::string_view line);

  /// The cells of the row that has just become whole: trimmed, and without the empty ones at its end.
  Names take_cells();

private:
  std::size_t parse(std::string_view text);

  char separator_;
  std::shared_ptr<csv_parser> parser_;
  Names cells_;
  bool is_whole_ = false;
};

}  // namespace lutra
