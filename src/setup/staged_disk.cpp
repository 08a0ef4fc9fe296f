#include "setup/staged_disk.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/text_file.hpp"
#include "storage/file.hpp"

namespace lutra::setup {
namespace {

namespace fs = std::filesystem;

// The lines of `text` that `other` lacks, each after `sign`.
std::string lines_only_in(const std::string& text, const std::string& other, char sign) {
  const Names other_lines = split(other, "\r\n");
  std::multiset<std::string> left{other_lines.begin(), other_lines.end()};
  std::string shown;
  for (const std::string& line : split(text, "\r\n")) {
    if (left.extract(line).empty()) shown += fmt::format("  {} {}\n", sign, one_line(line));
  }
  return shown;
}

}  // namespace

StagedDisk::StagedDisk(const fs::path& root) {
  if (std::error_code ignored; !fs::is_directory(root, ignored))
    throw InputError{"there is no folder {}", root.string()};
  root_ = fs::canonical(root);
}

fs::path StagedDisk::locate(const std::string& path) const {
  return root_ / ("/" / fs::path{path}).lexically_normal().relative_path();
}

bool StagedDisk::has(const std::string& path) const {
  if (const auto found = changes_.find(path); found != changes_.end()) return found->second.type != Entry::Type::none;
  std::error_code ignored;
  return fs::exists(fs::symlink_status(locate(path), ignored));
}

std::string StagedDisk::read(const std::string& path) const {
  constexpr int max_links = 8;
  std::string followed = path;
  // The kernel would follow a link that starts with a slash out of the root.
  for (int links = 0; links < max_links; ++links) {
    const Entry entry = current(followed);
    if (entry.type != Entry::Type::link) return entry.text;
    followed = (fs::path{followed}.parent_path() / entry.text).lexically_normal();
  }
  throw InputError{Place{locate(path)}, "its links go round in a circle"};
}

std::string StagedDisk::link_target(const std::string& path) const {
  if (const auto found = changes_.find(path); found != changes_.end())
    return found->second.type == Entry::Type::link ? found->second.text : "";
  std::error_code ignored;
  return fs::read_symlink(locate(path), ignored);
}

Names StagedDisk::list(const std::string& folder) const {
  Names names;
  std::error_code error;
  // A folder of /proc may vanish while it is read.
  for (fs::directory_iterator entry{locate(folder), error}; entry != fs::directory_iterator{}; entry.increment(error))
    names.push_back(entry->path().filename());
  std::ranges::sort(names);
  return names;
}

bool StagedDisk::write(const std::string& path, const std::string& contents) {
  return change(path, {Entry::Type::file, contents});
}

bool StagedDisk::link(const std::string& path, const std::string& target) {
  return change(path, {Entry::Type::link, target});
}

bool StagedDisk::remove(const std::string& path) { return change(path, {}); }

std::string StagedDisk::describe_changes() const {
  std::string text;
  for (const auto& [path, entry] : changes_) {
    const Entry old = stored(path);
    const auto lines_of = [](const Entry& each) {
      return each.type == Entry::Type::link ? "a link to " + each.text : each.text;
    };
    const char* remark = old.type == Entry::Type::none ? " (new)" : entry.type == Entry::Type::none ? " (removed)" : "";
    text += fmt::format("{}{}\n{}{}", path, remark, lines_only_in(lines_of(old), lines_of(entry), '-'),
                        lines_only_in(lines_of(entry), lines_of(old), '+'));
  }
  return text;
}

std::string StagedDisk::apply() {
  std::string backup;
  for (int number = 1; backup.empty() || has(backup); ++number)
    backup = fmt::format("/var/backups/lutra/setup-{}", number);
  require_inside(backup + "/changes.txt");
  store(backup + "/changes.txt", {Entry::Type::file, describe_changes()});
  for (const auto& [path, entry] : changes_) store(backup + path, stored(path));
  for (const auto& [path, entry] : changes_) store(path, entry);
  changes_.clear();
  return backup;
}

StagedDisk::Entry StagedDisk::stored(const std::string& path) const {
  std::error_code ignored;
  const fs::file_status status = fs::symlink_status(locate(path), ignored);
  if (fs::is_symlink(status)) return {Entry::Type::link, fs::read_symlink(locate(path))};
  return fs::is_regular_file(status) ? Entry{Entry::Type::file, read_file(locate(path))} : Entry{};
}

StagedDisk::Entry StagedDisk::current(const std::string& path) const {
  const auto found = changes_.find(path);
  return found != changes_.end() ? found->second : stored(path);
}

bool StagedDisk::change(const std::string& path, const Entry& entry) {
  if (current(path) == entry) return false;
  require_inside(path);
  changes_[path] = entry;
  return true;
}

void StagedDisk::store(const std::string& path, const Entry& entry) const {
  const fs::path place = locate(path);
  if (entry.type == Entry::Type::file) return storage::replace_file(place, as_bytes(entry.text));
  std::error_code error;
  const bool was_there = fs::remove(place, error);
  if (!error && entry.type == Entry::Type::link) {
    storage::make_folders(place.parent_path());
    fs::create_symlink(entry.text, place, error);
  }
  if (error) throw Error{"cannot change {}: {}", place.string(), error.message()};
  if (was_there || entry.type == Entry::Type::link) storage::sync_folder(place.parent_path());
}

// On a mounted card, a link to a folder such as /etc would lead to the files of the computer that it is mounted on.
void StagedDisk::require_inside(const std::string& path) const {
  const fs::path folder = fs::weakly_canonical(locate(path).parent_path());
  if (std::ranges::mismatch(root_, folder).in1 != root_.end())
    throw InputError{"a link leads from {} to {}, which is outside {}", path, folder.string(), root_.string()};
}

}  // namespace lutra::setup
