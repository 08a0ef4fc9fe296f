#include "base/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include <boost/algorithm/string/replace.hpp>
#include <iconv.h>
#include <unicode/ucsdet.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lutra {
namespace {

constexpr std::string_view legacy_encoding = "WINDOWS-1252";

// Returns an empty name for plain ASCII, which reads the same in UTF-8 and Windows-1252. Only ICU's verdict on Unicode
// is used: a few letters of æøå are too little for it to tell one 8-bit code page from another.
std::string detect_encoding(std::string_view raw) {
  constexpr int least_confidence = 25;
  if (std::ranges::all_of(raw, [](std::uint8_t byte) { return byte > 0 && byte < 0x80; })) return {};
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector{ucsdet_open(&status)};
  raw = raw.substr(0, INT32_MAX);
  ucsdet_setText(detector.getAlias(), raw.data(), static_cast<std::int32_t>(raw.size()), &status);
  std::int32_t count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* match : std::span{matches, static_cast<std::size_t>(count)}) {
    std::string name = ucsdet_getName(match, &status);
    const bool is_unicode = name == "UTF-8" || name.starts_with("UTF-16");
    if (is_unicode && ucsdet_getConfidence(match, &status) >= least_confidence) return name;
  }
  return std::string{legacy_encoding};
}

// Takes all that can be converted off the front of `raw`.
std::string take_as_utf8(std::string_view& raw, const std::string& encoding) {
  if (encoding.empty()) return std::string{std::exchange(raw, {})};
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) throw Error{"this system's iconv lacks {}", encoding};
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
  raw.remove_prefix(raw.size() - in_left);
  return text;
}

// How many bytes come before those of another encoding that iconv would let pass. Nearly any bytes are valid
// Windows-1252 or UTF-16, so UTF-8 in the one would silently become "Ã¸", and a line appended to the other Chinese.
std::size_t unmixed_size(std::string_view raw, const std::string& encoding) {
  const auto is_utf8_pair = [](std::uint8_t lead, std::uint8_t next) {
    return (lead == 0xC2 || lead == 0xC3 || lead == 0xE2 || lead == 0xEF) && (next & 0xC0) == 0x80;
  };
  if (encoding == "UTF-16LE" && raw.ends_with('\n')) return raw.rfind('\0') + 1;
  return encoding == legacy_encoding ? std::ranges::adjacent_find(raw, is_utf8_pair) - raw.begin() : raw.size();
}

// `start` is the place of the first line of `raw`.
std::string decode_as(std::string_view raw, const std::string& encoding, Place start) {
  const std::size_t size = unmixed_size(raw, encoding);
  std::string_view rest = raw.substr(0, size);
  std::string text = take_as_utf8(rest, encoding);
  if ((encoding.starts_with("UTF-16") ? std::string_view{text} : raw).find('\0') != std::string_view::npos)
    throw InputError{Place{start.file}, "it is not text in UTF-8, UTF-16 or Windows-1252"};
  for (const auto& [old, plain] : {std::pair{"\r\n", "\n"}, {"\r", "\n"}, {"\u00A0", " "}, {"\uFEFF", ""}}) {
    // Most files have none, and find() is much faster than Boost's search.
    if (text.find(old) != std::string::npos) boost::replace_all(text, old, plain);
  }
  if (rest.empty() && size == raw.size()) return text;
  start.line += static_cast<int>(std::ranges::count(text, '\n'));
  throw InputError{start, "this line is not in {}, unlike others in the file; save all of it as UTF-8", encoding};
}

// How many bytes hold whole lines. A "\r" at the very end does not count, since its "\n" may follow.
std::size_t whole_lines_size(std::string_view raw, std::string_view encoding) {
  const std::size_t width = encoding.starts_with("UTF-16") ? 2 : 1;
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

std::string decode_text(std::string_view raw, const std::string& file) {
  return decode_as(raw, detect_encoding(raw), {file, 1});
}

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
  return decode_text(read_file(path, max_bytes), path.string());
}

std::string read_token_file(const std::filesystem::path& path) {
  Names lines = split(read_text_file(path), "\n");
  std::erase_if(lines, [](const std::string& line) { return line.starts_with('#'); });
  if (lines.empty()) throw InputError{Place{path.string()}, "it holds no token"};
  // Otherwise a title above the token would become the token.
  if (lines.size() > 1) throw InputError{Place{path.string()}, "it has lines besides the token; start those with #"};
  return lines.front();
}

TextPieces::TextPieces(const std::filesystem::path& path, std::size_t max_bytes)
    : name_{path.string()}, max_bytes_{max_bytes}, file_{open(path, max_bytes)} {}

std::optional<std::string> TextPieces::next() {
  // UTF-16 takes twice the bytes for the longest line.
  constexpr std::size_t piece_bytes = 2 * max_line_bytes;
  bytes_read_ += read_more(file_.get(), name_, raw_, piece_bytes - raw_.size());
  check_size(name_, bytes_read_, max_bytes_);
  if (raw_.empty()) return std::nullopt;
  const auto whole_lines = [&] { return raw_.size() < piece_bytes ? raw_.size() : whole_lines_size(raw_, encoding_); };
  // Only whole lines are judged, since half a letter would make UTF-8 look like Windows-1252.
  if (encoding_.empty()) encoding_ = detect_encoding(std::string_view{raw_}.substr(0, whole_lines()));
  const std::size_t size = whole_lines();
  if (size == 0) throw InputError{{name_, lines_given_ + 1}, "the line is over the limit of {} bytes", max_line_bytes};
  std::string text = decode_as(std::string_view{raw_}.substr(0, size), encoding_, {name_, lines_given_ + 1});
  raw_.erase(0, size);
  lines_given_ += static_cast<int>(std::ranges::count(text, '\n'));
  return text;
}

}  // namespace lutra
