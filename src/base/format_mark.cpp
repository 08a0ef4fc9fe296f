#include "base/format_mark.hpp"

#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/text_file.hpp"

namespace lutra {

std::string Format::mark() const { return fmt::format("# Lutra's {}, format {}", name, version); }

void Format::check(const std::filesystem::path& file, std::int64_t found) const {
  if (found > version)
    throw NewerFormat{Place{file.string()}, "it has {} format {}, and this Lutra reads up to {}", name, found, version};
}

void Format::check_mark(const std::filesystem::path& file, std::string_view text) const {
  const std::string start = fmt::format("# Lutra's {}, format ", name);
  if (!text.starts_with(start)) return;
  std::int64_t found = INT64_MAX;
  if (std::from_chars(text.data() + start.size(), text.data() + text.size(), found).ec == std::errc::invalid_argument)
    throw InputError{Place{file.string(), 1}, "its format has no number"};
  check(file, found);
}

std::vector<std::string> Format::read_lines(const std::filesystem::path& file) const {
  if (std::error_code error; !std::filesystem::exists(file, error)) return {};
  const std::string text = read_text_file(file);
  check_mark(file, text);
  Names lines = split(text, "\n");
  std::erase_if(lines, [](const std::string& line) { return line.starts_with('#'); });
  return lines;
}

}  // namespace lutra
