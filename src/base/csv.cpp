#include "base/csv.hpp"

#include <csv.h>

namespace lutra {

std::string csv_text(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  const bool is_formula = first != std::string_view::npos && text.find_first_of("=+-@\t\r\n") == first;
  std::string cell = (is_formula ? "'" : "") + std::string{text};
  if (text.find_first_of(",;\"\t\r\n") == std::string_view::npos) return cell;
  std::string quoted(csv_write(nullptr, 0, cell.data(), cell.size()), '\0');
  csv_write(quoted.data(), quoted.size(), cell.data(), cell.size());
  return quoted;
}

}  // namespace lutra
