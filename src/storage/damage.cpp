#include "storage/damage.hpp"

#include <algorithm>
#include <sstream>

#include "base/text_file.hpp"
#include "storage/file.hpp"

namespace lutra::storage {

std::string set_aside_and_describe(const std::filesystem::path& file, std::string_view cause,
                                   std::string_view outcome) {
  const std::filesystem::path aside = set_aside(file);
  return fmt::format("{} is damaged ({}) and set aside as {}; {}", file.filename().string(), cause,
                     aside.filename().string(), outcome);
}

std::optional<std::string> read_stored_bytes(const std::filesystem::path& file, std::size_t max_bytes) {
  if (std::error_code ignored; !std::filesystem::exists(file, ignored)) return std::nullopt;
  const File stored{file, File::Mode::read};
  return std::string{as_text(stored.read_at(0, std::min<std::uint64_t>(stored.size(), max_bytes)))};
}

bool is_sound_text(std::string_view line) {
  // Erased flash reads as 0xFF, which never occurs in UTF-8.
  return std::ranges::none_of(
      line, [](unsigned char letter) { return (letter < ' ' && letter != '\t' && letter != '\r') || letter == 0xFF; });
}

StoredLines read_stored_lines(const std::filesystem::path& file, const Format& format,
                              const std::function<bool(const std::string& line)>& is_sound) {
  const auto text = read_stored_bytes(file, usual_max_file_bytes);
  if (!text) return {};
  std::string cause;
  try {
    format.check_mark(file, *text);
  } catch (const NewerFormat&) {
    throw;
  } catch (const InputError&) {
    cause = "its format has no number";
  }
  const std::size_t whole_bytes = text->rfind('\n') + 1;
  if (!text->ends_with('\n')) cause = "it is cut off";
  StoredLines stored;
  std::istringstream whole_lines{text->substr(0, whole_bytes)};
  for (std::string line; std::getline(whole_lines, line);) {
    const bool is_comment = line.starts_with('#') || trim(line).empty();
    if (!is_sound_text(line) || (!is_comment && !is_sound(line))) {
      cause = "a line cannot be read";
    } else if (!is_comment) {
      stored.lines.push_back(line);
    }
  }
  if (cause.empty()) return stored;
  stored.damage = set_aside_and_describe(file, cause, fmt::format("lines saved: {}", stored.lines.size()));
  if (!stored.lines.empty())
    attempt([&] { replace_file(file, as_bytes(fmt::format("{}\n{}\n", format.mark(), join(stored.lines, "\n")))); });
  return stored;
}

}  // namespace lutra::storage
