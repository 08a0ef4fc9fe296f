#include "base/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <system_error>

#include <iconv.h>

#include "base/error.hpp"

namespace lutra {
namespace {

std::optional<std::string> to_utf8(std::string_view raw, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  text.reserve(raw.size());
  char* in = const_cast<char*>(raw.data());
  std::size_t in_left = raw.size();
  for (bool has_more = true; has_more;) {
    std::array<char, 4096> block{};
    char* out = block.data();
    std::size_t out_left = block.size();
    has_more = iconv(converter, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) && errno == E2BIG;
    text.append(block.data(), out);
  }
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  return text;
}

const char* encoding_of(std::string_view raw) {
  if (raw.starts_with("\xFF\xFE") || (raw.size() >= 2 && raw[0] != 0 && raw[1] == 0)) return "UTF-16LE";
  if (raw.starts_with("\xFE\xFF") || (raw.size() >= 2 && raw[0] == 0 && raw[1] != 0)) return "UTF-16BE";
  return "UTF-8";
}

// Line by line, since two editors may have had a hand in it.
std::optional<std::string> from_mixed(std::string_view raw) {
  std::string text;
  while (!raw.empty()) {
    const std::string_view line = raw.substr(0, std::min(raw.find('\n'), raw.size() - 1) + 1);
    raw.remove_prefix(line.size());
    if (std::ranges::all_of(line, [](unsigned char letter) { return letter < 0x80; })) {
      text += line;
      continue;
    }
    auto utf8 = to_utf8(line, "UTF-8");
    if (!utf8) utf8 = to_utf8(line, "WINDOWS-1252");
    if (!utf8) return std::nullopt;
    text += *utf8;
  }
  return text;
}

// In place, since no replacement is longer than what it replaces.
void replace_all(std::string& text, std::string_view old, std::string_view replacement) {
  std::size_t from = text.find(old);
  if (from == std::string::npos) return;
  char* out = text.data() + from;
  while (from < text.size()) {
    from += old.size();
    const std::size_t end = std::min(text.find(old, from), text.size());
    out = std::copy(replacement.begin(), replacement.end(), out);
    std::memmove(out, text.data() + from, end - from);
    out += end - from;
    from = end;
  }
  text.resize(out - text.data());
}

std::string decode_as(std::string_view raw, const char* encoding) {
  auto text = to_utf8(raw, encoding);
  if (!text) text = from_mixed(raw);
  if (!text || text->find('\0') != std::string::npos)
    throw InputError{"it is not text in UTF-8, UTF-16 or Windows-1252"};
  replace_all(*text, "\r\n", "\n");
  replace_all(*text, "\r", "\n");
  replace_all(*text, "\u00A0", " ");
  replace_all(*text, "\uFEFF", "");
  return std::move(*text);
}

// How many bytes hold whole lines. A "\r" at the very end does not count, since its "\n" may follow.
std::size_t whole_lines_size(std::string_view raw, std::string_view encoding) {
  const std::size_t width = encoding == "UTF-8" ? 1 : 2;
  const std::size_t low = encoding == "UTF-16BE" ? 1 : 0;
  for (std::size_t end = raw.size() / width * width; end > 0; end -= width) {
    const std::string_view unit = raw.substr(end - width, width);
    if (width == 2 && unit[1 - low] != 0) continue;
    if (unit[low] == '\n' || (unit[low] == '\r' && end + width <= raw.size())) return end;
  }
  return 0;
}

void check_size(const std::string& name, std::size_t size, std::size_t max_bytes) {
  if (size > max_bytes) throw InputError{Place{name}, "it is larger than the limit of {} bytes", max_bytes};
}

// Zero for a pipe, whose size is known only when it has been read.
std::size_t known_size(const std::filesystem::path& path) {
  std::error_code error;
  const auto size = std::filesystem::file_size(path, error);
  return error ? 0 : size;
}

std::shared_ptr<std::FILE> open(const std::filesystem::path& path, std::size_t max_bytes) {
  std::FILE* file = std::fopen(path.c_str(), "rbe");
  if (file == nullptr)
    throw InputError{Place{path.string()}, "cannot open it: {}", std::generic_category().message(errno)};
  std::shared_ptr<std::FILE> owned{file, std::fclose};
  check_size(path.string(), known_size(path), max_bytes);
  return owned;
}

// Appends up to `count` bytes, and tells how many there were.
std::size_t read_more(std::FILE* file, const std::string& name, std::string& bytes, std::size_t count) {
  const std::size_t before = bytes.size();
  bytes.resize(before + count);
  bytes.resize(before + std::fread(bytes.data() + before, 1, count, file));
  if (std::ferror(file) != 0)
    throw InputError{Place{name}, "cannot read it: {}", std::generic_category().message(errno)};
  return bytes.size() - before;
}

}  // namespace

std::string decode_text(std::string_view raw) { return decode_as(raw, encoding_of(raw)); }

std::string read_file(const std::filesystem::path& path, std::size_t max_bytes) {
  constexpr std::size_t block_bytes = 4096;
  const auto file = open(path, max_bytes);
  const std::string name = path.string();
  std::string bytes;
  bytes.reserve(known_size(path) + block_bytes);
  while (read_more(file.get(), name, bytes, block_bytes) > 0) check_size(name, bytes.size(), max_bytes);
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::string raw = read_file(path, max_bytes);
  return at_place({path.string()}, "cannot read it", [&] { return decode_text(raw); });
}

TextPieces::TextPieces(const std::filesystem::path& path, std::size_t max_bytes)
    : name_{path.string()}, max_bytes_{max_bytes}, file_{open(path, max_bytes)} {}

std::optional<std::string> TextPieces::next() {
  // UTF-16 takes twice the bytes for the longest line.
  constexpr std::size_t piece_bytes = 2 * max_line_bytes;
  bytes_read_ += read_more(file_.get(), name_, raw_, piece_bytes - raw_.size());
  check_size(name_, bytes_read_, max_bytes_);
  if (raw_.empty()) return std::nullopt;
  if (encoding_ == nullptr) encoding_ = encoding_of(raw_);
  const std::size_t size = raw_.size() < piece_bytes ? raw_.size() : whole_lines_size(raw_, encoding_);
  if (size == 0) throw InputError{{name_, lines_given_ + 1}, "the line is over the limit of {} bytes", max_line_bytes};
  std::string text =
      at_place({name_}, "cannot read it", [&] { return decode_as(std::string_view{raw_}.substr(0, size), encoding_); });
  raw_.erase(0, size);
  lines_given_ += static_cast<int>(std::ranges::count(text, '\n'));
  return text;
}

}  // namespace lutra
