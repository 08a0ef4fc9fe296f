#include "logs/retention.hpp"

#include <algorithm>
#include <map>

namespace lutra::logs {
namespace {

namespace fs = std::filesystem;

bool starts_with_digits(const fs::directory_entry& entry, std::size_t count) {
  std::error_code ignored;
  const std::string name = entry.path().filename().string();
  return !entry.is_symlink(ignored) && entry.is_directory(ignored) &&
         std::min(name.find_first_not_of("0123456789"), name.size()) == count;
}

// Zero if it holds no data file.
std::uint64_t size_of_log(const fs::path& folder) {
  std::error_code error;
  std::uint64_t bytes = 0;
  bool has_data = false;
  for (const auto& file : fs::directory_iterator{folder, error}) {
    has_data = has_data || file.path().filename().string().starts_with("Data.lsf");
    if (const std::uint64_t size = file.file_size(error); !error) bytes += size;
  }
  return has_data ? bytes : 0;
}

}  // namespace

Names delete_oldest(const fs::path& root, std::uint64_t limit_bytes, const std::string& open) {
  std::error_code error;
  std::map<std::string, std::uint64_t> sizes;
  std::uint64_t total_bytes = 0;
  for (const auto& day : fs::directory_iterator{root, error}) {
    if (!starts_with_digits(day, 8)) continue;
    for (const auto& log : fs::directory_iterator{day, error}) {
      if (const std::uint64_t bytes = starts_with_digits(log, 6) ? size_of_log(log) : 0; bytes > 0)
        total_bytes += sizes[log.path().lexically_relative(root).string()] = bytes;
    }
  }
  Names deleted;
  for (const auto& [name, bytes] : sizes) {
    if (total_bytes <= limit_bytes) break;
    if (name == open) continue;
    fs::remove_all(root / name, error);
    if (error) continue;
    total_bytes -= bytes;
    deleted.push_back(name);
    fs::remove((root / name).parent_path(), error);  // Only an empty day goes.
  }
  return deleted;
}

}  // namespace lutra::logs
