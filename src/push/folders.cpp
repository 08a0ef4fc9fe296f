#include "push/folders.hpp"

#include <algorithm>
#include <charconv>

#include "storage/file.hpp"

namespace lutra::push {

namespace fs = std::filesystem;

std::vector<fs::path> entries_of(const fs::path& folder) {
  if (!is_directory(folder)) return {};
  std::vector<fs::path> entries{fs::directory_iterator{folder}, {}};
  std::ranges::sort(entries);
  return entries;
}

std::uint64_t bytes_under(const fs::path& path) {
  if (is_symlink(path)) return 0;
  // A running vessel's files come and go.
  std::error_code error;
  if (const std::uint64_t bytes = file_size(path, error); !error) return bytes;
  std::uint64_t sum = 0;
  for (const fs::path& entry : entries_of(path)) sum += bytes_under(entry);
  return sum;
}

void sync_all(const fs::path& folder) {
  for (const auto& entry : fs::recursive_directory_iterator{folder}) {
    if (!entry.is_symlink() && (entry.is_regular_file() || entry.is_directory()))
      storage::File{entry, storage::File::Mode::read}.sync();
  }
  storage::sync_folder(folder);
  storage::sync_folder(folder.parent_path());
}

int number_of(const fs::path& entry) {
  const std::string name = entry.filename();
  int number = 0;
  std::from_chars(name.data(), name.data() + name.size(), number);
  return number > 0 && std::to_string(number) == name ? number : 0;
}

int next_number_in(const fs::path& folder) {
  int highest = 0;
  for (const fs::path& entry : entries_of(folder)) highest = std::max(highest, number_of(entry));
  return highest + 1;
}

}  // namespace lutra::push
