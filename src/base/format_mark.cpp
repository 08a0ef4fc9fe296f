#include "base/format_mark.hpp"

#include <charconv>

#include "base/error.hpp"

namespace lutra {

std::string Format::mark() const { return fmt::format("# Lutra's {}, format {}", name, version); }

void Format::check(const std::filesystem::path& file, std::int64_t found) const {
  if (found > version)
    throw InputError{Place{file.string()}, "it has {} format {}, and this Lutra reads up to {}", name, found, version};
}

void Format::check_mark(const std::filesystem::path& file, std::string_view text) const {
  const std::string start = fmt::format("# Lutra's {}, format ", name);
  if (!text.starts_with(start)) return;
  std::int64_t found = INT64_MAX;
  std::from_chars(text.data() + start.size(), text.data() + text.size(), found);
  check(file, found);
}

}  // namespace lutra
