#include "base/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include <iconv.h>

#include "base/error.hpp"

namespace lutra {
namespace {

std::optional<std::string> to_utf8(std::string_view raw, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(raw.size() * 3, '\0');
  char* in = const_cast<char*>(raw.data());
  char* out = text.data();
  std::size_t in_left = raw.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  text.resize(text.size() - out_left);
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

}  // namespace

std::string decode_text(std::string_view raw) {
  auto utf8 = to_utf8(raw, encoding_of(raw));
  if (!utf8) utf8 = from_mixed(raw);
  if (!utf8 || utf8->find('\0') != std::string::npos)
    throw InputError{"it is not text in UTF-8, UTF-16 or Windows-1252"};

  using Replacement = std::pair<std::string_view, std::string_view>;
  constexpr std::array replacements{Replacement{"\r\n", "\n"}, Replacement{"\r", "\n"}, Replacement{"\u00A0", " "},
                                    Replacement{"\uFEFF", ""}};
  std::string text;
  for (std::string_view rest = *utf8; !rest.empty();) {
    Replacement step{rest.substr(0, 1), rest.substr(0, 1)};
    for (const Replacement& replacement : replacements) {
      if (!rest.starts_with(replacement.first)) continue;
      step = replacement;
      break;
    }
    text += step.second;
    rest.remove_prefix(step.first.size());
  }
  return text;
}

std::string read_file(const std::filesystem::path& path, std::size_t max_bytes) {
  const Place place{path.string()};
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file{std::fopen(path.c_str(), "rbe"), std::fclose};
  if (!file) throw InputError{place, "cannot open it: {}", std::generic_category().message(errno)};
  std::string bytes;
  std::array<char, 16384> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > max_bytes) throw InputError{place, "it is larger than the limit of {} bytes", max_bytes};
  }
  if (std::ferror(file.get()) != 0)
    throw InputError{place, "cannot read it: {}", std::generic_category().message(errno)};
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::string raw = read_file(path, max_bytes);
  return at_place({path.string()}, "cannot read it", [&] { return decode_text(raw); });
}

}  // namespace lutra
