#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace lutra {

inline constexpr std::size_t usual_max_file_bytes = std::size_t{16} << 20;

/// Turns text as editors save it into UTF-8 with "\n" line ends and plain spaces. Reads UTF-8 and UTF-16, with or
/// without a byte-order mark, and Windows-1252. `file` names the text in errors.
/// @throws InputError for binary data, and with the line for a text that mixes encodings.
std::string decode_text(std::string_view raw, const std::string& file = {});

/// A file's bytes as they are. @throws InputError if it cannot be read, or is larger than `max_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes = usual_max_file_bytes);

/// The one reader of users' text files: read_file(), then decode_text().
std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes = usual_max_file_bytes);

/// The one line of a file that is neither empty nor a comment. @throws InputError if there is none, or more.
std::string read_token_file(const std::filesystem::path& path);

/// The longest line that TextPieces takes.
inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20;

/// Gives what read_text_file() would, in pieces of whole lines, for a file that may be too large to hold.
class TextPieces {
public:
  /// @throws InputError if it cannot be opened, or is larger than `max_bytes`.
  TextPieces(const std::filesystem::path& path, std::size_t max_bytes);

  /// The next MiB or two; nothing at the end. @throws InputError, also for a line that is too long.
  std::optional<std::string> next();

private:
  std::string name_;
  std::size_t max_bytes_;
  std::shared_ptr<std::FILE> file_;
  std::string raw_;       // Read, but not yet returned.
  std::string encoding_;  // Empty while all has been ASCII.
  std::size_t bytes_read_ = 0;
  int lines_given_ = 0;
};

}  // namespace lutra
