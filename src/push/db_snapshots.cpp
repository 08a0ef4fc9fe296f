#include "push/db_snapshots.hpp"

#include <algorithm>
#include <cstdio>
#include <set>

#include "platform/arming_lock.hpp"
#include "push/folders.hpp"
#include "push/manifest.hpp"
#include "storage/file.hpp"
#include "storage/file_digest.hpp"

namespace lutra::push {
namespace {

namespace fs = std::filesystem;

constexpr auto whole_copy = fs::copy_options::recursive | fs::copy_options::copy_symlinks;

std::vector<fs::path> settings_under(const fs::path& vessel_folder) {
  std::vector<fs::path> entries = entries_of(vessel_folder);
  std::erase_if(entries, [](const fs::path& entry) { return is_never_put_back(entry.filename().string()); });
  return entries;
}

void copy_settings(const fs::path& from, const fs::path& to) {
  storage::make_folders(to);
  permissions(to, status(from).permissions());
  for (const fs::path& entry : settings_under(from)) copy(entry, to / entry.filename(), whole_copy);
}

bool is_alike(const fs::path& first, const fs::path& second) {
  const auto digest = [](const fs::path& file) { return storage::sha256_of_file(file, file_size(file)); };
  bool is_same = false;
  // What cannot be read on both sides counts as different.
  storage::attempt([&] {
    is_same = is_directory(first) ? list_files(first) == list_files(second) : digest(first) == digest(second);
  });
  return is_same;
}

}  // namespace

bool is_never_put_back(std::string_view name) {
  constexpr std::array<std::string_view, 17> records{
      // Spools, the link's counters, and the station's record of orders and trails.
      "Link.db", "InfluxDB.db", "Console.db", "LogFetch.txt",
      // Who is let in.
      "Users.txt", "Console.pem", "keys",
      // The voyage, and the work on it.
      "Armed", "Home", "Track", "Jump", "Resume.lsf", "Hunt.lsf", "Census.lsf",
      // The zones that an operator last drew, which keep the boat safe.
      "Zones.ini",
      // A cache, and the lock that the push itself holds.
      "Water", platform::arming_lock_name};
  if (name.find(".damaged-") != std::string_view::npos) return true;
  for (const std::string_view ending : {"-wal", "-shm", "-journal", ".new"}) {
    if (name.ends_with(ending)) name.remove_suffix(ending.size());
  }
  return std::ranges::find(records, name) != records.end();
}

std::vector<fs::path> DbSnapshots::vessel_folders() const {
  std::vector<fs::path> folders = entries_of(db_);
  std::erase_if(folders, [](const fs::path& entry) {
    return entry.filename().string().starts_with('.') || entry.filename() == "lost+found" || !is_directory(entry);
  });
  return folders;
}

fs::path DbSnapshots::before(int number) const { return db_ / ".before" / std::to_string(number); }

std::uint64_t DbSnapshots::bytes_needed() const {
  std::uint64_t bytes = 0;
  for (const fs::path& folder : vessel_folders()) {
    for (const fs::path& entry : settings_under(folder)) bytes += bytes_under(entry);
  }
  return bytes;
}

void DbSnapshots::take(int number) const {
  const fs::path snapshot = before(number);
  remove_all(snapshot);
  storage::make_folders(snapshot);
  for (const fs::path& folder : vessel_folders()) copy_settings(folder, snapshot / folder.filename());
  sync_all(snapshot);
}

// The spool and the voyage stay, since they belong to the old id.
void DbSnapshots::hand_over(const std::string& old_name, const std::string& new_name) const {
  for (const fs::path& entry : entries_of(db_ / old_name)) {
    const std::string name = entry.filename();
    if (is_never_put_back(name) && !contains(Names{"Users.txt", "Console.pem", "Zones.ini"}, name)) continue;
    const fs::path to = db_ / new_name / (name == old_name + "-saved.ini" ? new_name + "-saved.ini" : name);
    if (!exists(to)) copy(entry, to, whole_copy);
  }
  sync_all(db_ / new_name);
}

Names DbSnapshots::changes(const fs::path& snapshot) const {
  std::set<std::string> paths;
  for (const fs::path& then : entries_of(snapshot)) {
    const fs::path now = db_ / then.filename();
    for (const fs::path& folder : {then, now}) {
      for (const fs::path& entry : settings_under(folder)) {
        const std::string name = entry.filename();
        if (name.ends_with("-shm") || is_alike(then / name, now / name)) continue;
        paths.insert(then.filename() / (name.ends_with("-wal") ? name.substr(0, name.rfind('-')) : name));
      }
    }
  }
  return {paths.begin(), paths.end()};
}

fs::path DbSnapshots::put_back(const fs::path& snapshot) const {
  if (!is_directory(snapshot)) throw Error{"the copy of db/ in {} is gone", snapshot.string()};
  fs::path undone = db_ / ".undone" / std::to_string(next_number_in(db_ / ".undone"));
  const std::vector<fs::path> folders = entries_of(snapshot);

  // Each folder is first built beside the real one, with second names for the records, which are so never in danger.
  try {
    storage::make_folders(undone);
    for (const fs::path& then : folders) {
      const fs::path draft = undone / then.filename();
      storage::make_folders(db_ / then.filename());
      copy_settings(then, draft);
      for (const fs::path& entry : entries_of(db_ / then.filename())) {
        if (is_never_put_back(entry.filename().string()))
          copy(entry, draft / entry.filename(), whole_copy | fs::copy_options::create_hard_links);
      }
    }
    sync_all(undone);
  } catch (const std::exception&) {
    remove_all(undone);
    throw;
  }

  for (const fs::path& then : folders) {
    const fs::path draft = undone / then.filename();
    const fs::path now = canonical(db_ / then.filename());
    if (renameat2(AT_FDCWD, draft.c_str(), AT_FDCWD, now.c_str(), RENAME_EXCHANGE) != 0)
      platform::throw_errno("cannot exchange " + now.string());
    storage::sync_folder(now.parent_path());
    for (const fs::path& entry : entries_of(draft)) {
      if (is_never_put_back(entry.filename().string())) remove_all(entry);
    }
  }
  return undone;
}

void DbSnapshots::keep_only(const std::vector<int>& numbers) const {
  for (const fs::path& entry : entries_of(db_ / ".before")) {
    if (std::ranges::count(numbers, number_of(entry)) == 0) remove_all(entry);
  }
}

}  // namespace lutra::push
