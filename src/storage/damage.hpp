#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "base/format_mark.hpp"
#include "base/text.hpp"

/// @file What is done about a stored file that is damaged: it is set aside, and what can be read of it takes its place.

namespace lutra::storage {

/// A file's contents are not what was written. One that is only locked, forbidden or on a full disk gives a plain
/// Error.
class Damaged : public Error {
public:
  Damaged(const std::filesystem::path& file, std::string_view why)
      : Error{"{}: {}", file.string(), why}, cause_size_{why.size()} {}

  /// Without the file's name.
  std::string_view cause() const {
    const std::string_view text = what();
    return text.substr(text.size() - cause_size_);
  }

private:
  std::size_t cause_size_;
};

/// Sets a damaged file aside, and says so in a sentence for the log book. @throws Error
/// @param outcome what was saved of it, such as "2 plans were saved".
std::string set_aside_and_describe(const std::filesystem::path& file, std::string_view cause, std::string_view outcome);

/// A file's bytes, up to `max_bytes` of them; nothing if it is missing. @throws Error
std::optional<std::string> read_stored_bytes(const std::filesystem::path& file, std::size_t max_bytes);

/// Whether a line looks like text. Zeros, erased flash and most noise do not.
bool is_sound_text(std::string_view line);

/// What could be read of a text file.
struct StoredLines {
  Names lines;         ///< Without comments and empty lines.
  std::string damage;  ///< For the log book; empty if there was none.
};

/// Reads a text file that only Lutra writes, with a line end after each line. If it is cut off, or a line is not
/// sound, it is set aside and written anew with the other lines.
/// @throws NewerFormat, and Error if it cannot be read. The file is then left as it is.
StoredLines read_stored_lines(const std::filesystem::path& file, const Format& format,
                              const std::function<bool(const std::string& line)>& is_sound);

}  // namespace lutra::storage
