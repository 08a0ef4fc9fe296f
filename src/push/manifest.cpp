#include "push/manifest.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/text_file.hpp"
#include "storage/file_digest.hpp"

namespace lutra::push {
namespace {

namespace fs = std::filesystem;

// Each line that counts, with its section before it, so that it can be understood alone.
Names settings_in(const std::string& text) {
  Names settings;
  std::string section;
  for (const std::string& line : split(text, "\r\n")) {
    const std::string words = join(split(line, " \t"), " ");
    if (words.empty() || std::string_view{"#;|"}.find(words.front()) != std::string_view::npos) continue;
    if (words.starts_with('[')) section = words;
    settings.push_back(words.starts_with('[') ? words : fmt::format("{} {}", section, words));
  }
  return settings;
}

void add_lines_only_in(const Names& first, const Names& second, char sign, Names& lines) {
  std::multiset<std::string> unmatched{second.begin(), second.end()};
  for (const std::string& setting : first) {
    if (!unmatched.extract(setting)) lines.push_back(fmt::format("    {} {}", sign, setting));
  }
}

}  // namespace

Manifest list_files(const fs::path& folder) {
  constexpr std::uint64_t most_text_bytes = 1 << 20;
  Manifest files;
  for (const auto& entry : fs::recursive_directory_iterator{folder}) {
    if (entry.is_directory()) continue;
    if (!entry.is_regular_file()) throw Error{"{} is not a regular file", entry.path().string()};
    const std::uint64_t bytes = entry.file_size();
    const bool is_shown = entry.path().extension() == ".ini" && bytes <= most_text_bytes;
    files[entry.path().lexically_relative(folder)] = {bytes, storage::sha256_of_file(entry, bytes),
                                                      is_shown ? read_file(entry) : ""};
  }
  return files;
}

Names files_to_send(const Manifest& present, const Manifest& wanted) {
  Names paths;
  for (const auto& [path, file] : wanted) {
    if (!present.contains(path) || present.at(path) != file) paths.push_back(path);
  }
  return paths;
}

bool stays_inside(const fs::path& path) {
  return !path.empty() && path.is_relative() &&
         std::ranges::none_of(path, [](const fs::path& part) { return part == ".." || part == "." || part.empty(); });
}

std::optional<std::string> peer_of(const fs::path& file) {
  if (file.extension() != ".key" || file.stem() == "mesh") return std::nullopt;
  return file.stem();
}

Names peers_only_in(const Manifest& first, const Manifest& second) {
  Names peers;
  for (const auto& [path, file] : first) {
    if (const auto peer = peer_of(path); peer && !second.contains(path)) peers.push_back(*peer);
  }
  return peers;
}

std::string value_in(const Manifest& files, const std::string& setting) {
  const std::string start = setting + " = ";
  for (const auto& [path, file] : files) {
    for (const std::string& line : settings_in(file.text)) {
      if (line.starts_with(start)) return line.substr(start.size());
    }
  }
  return {};
}

Names describe_changes(const Manifest& from, const Manifest& to) {
  Names lines;
  for (const std::string& path : files_to_send(from, to)) {
    const Listed& file = to.at(path);
    const bool is_new = !from.contains(path);
    const auto peer = peer_of(path);
    const std::string meaning = !peer    ? describe_size(file.bytes)
                                : is_new ? fmt::format("lets {} in", *peer)
                                         : fmt::format("another key, which {} needs too", *peer);
    lines.push_back(fmt::format("{} {}: {}", is_new ? '+' : '~', path, meaning));
    if (is_new) continue;
    const Names before = settings_in(from.at(path).text);
    const Names after = settings_in(file.text);
    add_lines_only_in(before, after, '-', lines);
    add_lines_only_in(after, before, '+', lines);
  }
  for (const auto& [path, file] : from) {
    if (to.contains(path)) continue;
    const auto peer = peer_of(path);
    lines.push_back(peer ? fmt::format("- {}: locks {} out", path, *peer) : "- " + path);
  }
  return lines;
}

std::string describe_size(std::uint64_t bytes) {
  const auto size = static_cast<double>(bytes);
  return size < 1e6 ? fmt::format("{:.1f} kB", size / 1e3) : fmt::format("{:.1f} MB", size / 1e6);
}

}  // namespace lutra::push
