#include "logs/retention.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "imc/msg/announce.hpp"
#include "imc/msg/tbr_fish_tag.hpp"
#include "imc/msg/tbr_timing.hpp"
#include "logs/log_reader.hpp"
#include "logs/log_writer.hpp"
#include "storage/file.hpp"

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

// Copies a log's detections to its day's log of them, with an Announce that names each system. False if that failed.
bool save_detections(const fs::path& root, const fs::path& name) {
  Batch batch{(name.parent_path() / "000000_detections").string()};
  bool has_detections = false;
  std::set<imc::SystemId> named;
  const auto problem = storage::attempt([&] {
    for (LogReader reader{root / name}; const auto frame = reader.next();) {
      const bool is_detection = frame->id == imc::TBRFishTag::message_id || frame->id == imc::TBRTiming::message_id;
      has_detections = has_detections || is_detection;
      if (is_detection || (frame->id == imc::Announce::message_id && named.insert(frame->header.source).second))
        batch.packets.insert(batch.packets.end(), frame->bytes.begin(), frame->bytes.end());
    }
  });
  if (problem) return false;
  return !has_detections || LogWriter{root, Compression::gzip, ""}.write({batch}).problem.empty();
}

}  // namespace

Names delete_oldest(const fs::path& root, std::uint64_t limit_bytes, const std::string& open) {
  std::error_code error;
  std::map<std::string, std::uint64_t> sizes;
  std::uint64_t total_bytes = 0;
  for (const auto& day : fs::directory_iterator{root, error}) {
    if (!starts_with_digits(day, 8)) continue;
    for (const auto& log : fs::directory_iterator{day, error}) {
      if (log.path().filename().string().ends_with("_detections")) continue;
      if (const std::uint64_t bytes = starts_with_digits(log, 6) ? size_of_log(log) : 0; bytes > 0)
        total_bytes += sizes[log.path().lexically_relative(root).string()] = bytes;
    }
  }
  Names deleted;
  for (const auto& [name, bytes] : sizes) {
    if (total_bytes <= limit_bytes) break;
    if (name == open || !save_detections(root, name)) continue;
    fs::remove_all(root / name, error);
    if (error) continue;
    total_bytes -= bytes;
    deleted.push_back(name);
    fs::remove((root / name).parent_path(), error);  // Removes the day's folder only if it is empty.
  }
  return deleted;
}

}  // namespace lutra::logs
