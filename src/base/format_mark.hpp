#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace lutra {

/// A later release wrote the file. It is not damaged, and must be left as it is.
class NewerFormat : public InputError {
public:
  using InputError::InputError;
};

/// A kind of file that Lutra stores, and the newest version of it that this release knows.
struct Format {
  std::string_view name;  ///< Such as "keys".
  int version = 1;

  /// The start of a text file's first line: "# Lutra's keys, format 1".
  std::string mark() const;

  /// @throws NewerFormat if `found` is newer.
  void check(const std::filesystem::path& file, std::int64_t found) const;

  /// The same for a text's mark. Without one it is of the first version.
  void check_mark(const std::filesystem::path& file, std::string_view text) const;

  /// The lines of a text file with such a mark, less comments; none if the file is missing. @throws InputError
  std::vector<std::string> read_lines(const std::filesystem::path& file) const;
};

}  // namespace lutra
