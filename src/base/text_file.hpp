#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace lutra {

inline constexpr std::size_t usual_max_file_bytes = std::size_t{16} << 20;

/// Turns text as editors save it into UTF-8 with "\n" line ends and plain spaces. Reads UTF-8 and UTF-16, with or
/// without a byte-order mark, and takes any other line for Windows-1252. @throws InputError for binary data.
std::string decode_text(std::string_view raw);

/// A file's bytes as they are. @throws InputError if it cannot be read, or is larger than `max_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t max_bytes = usual_max_file_bytes);

/// The one reader of users' text files: read_file(), then decode_text().
std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes = usual_max_file_bytes);

}  // namespace lutra
