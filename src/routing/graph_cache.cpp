#include "routing/graph_cache.hpp"

#include <algorithm>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra::routing {
namespace {

namespace fs = std::filesystem;

// Raise it whenever what is prepared, or how it is laid out, changes.
constexpr int cache_version = 1;
constexpr std::size_t checksum_bytes = 8;

Bytes checksum_of(ByteView bytes) { return to_bytes(fmt::format("{:08x}", crc32_z(0, bytes.data(), bytes.size()))); }

// Nothing if it is missing or cannot be read. @throws storage::Damaged
std::optional<Bytes> load(const fs::path& path) {
  Bytes bytes;
  const auto problem = storage::attempt([&] {
    const storage::File file{path, storage::File::Mode::read};
    bytes = file.read_at(0, file.size());
  });
  if (problem) return std::nullopt;
  if (bytes.size() < checksum_bytes) throw storage::Damaged{path, "it is cut off"};
  const Bytes checksum{bytes.end() - checksum_bytes, bytes.end()};
  bytes.resize(bytes.size() - checksum_bytes);
  if (checksum != checksum_of(bytes)) throw storage::Damaged{path, "its checksum is wrong"};
  ::utimensat(AT_FDCWD, path.c_str(), nullptr, 0);
  return bytes;
}

}  // namespace

Bytes GraphCache::get(const std::string& key, const std::function<Bytes()>& prepare) const {
  if (folder_.empty()) return prepare();
  const fs::path file = folder_ / fmt::format("{}.{}.water", key, cache_version);
  try {
    if (auto kept = load(file)) return *std::move(kept);
  } catch (const storage::Damaged& damage) {
    std::string report;
    const auto problem = storage::attempt(
        [&] { report = storage::set_aside_and_describe(file, damage.cause(), "it is prepared anew"); });
    if (on_trouble) on_trouble(problem.value_or(report));
  }
  Bytes bytes = prepare();
  if (const auto problem = storage::attempt([&] { keep(file, bytes); }); problem && on_trouble)
    on_trouble("the prepared water is not kept: " + *problem);
  return bytes;
}

void GraphCache::keep(const fs::path& file, Bytes bytes) const {
  append(bytes, checksum_of(bytes));
  // Several programs may write the same entry at once, so each writes a file of its own and renames it.
  const fs::path draft = file.string() + std::to_string(::getpid()) + ".water";
  storage::make_folders(folder_);
  storage::File{draft, storage::File::Mode::replace}.append(bytes);
  fs::rename(draft, file);

  std::vector<std::pair<fs::file_time_type, fs::path>> others;
  std::error_code gone;
  for (const fs::directory_entry& entry : fs::directory_iterator{folder_}) {
    // Those that were set aside count too, so that they cannot pile up.
    if (entry.path().filename().string().find(".water") != std::string::npos && entry.path() != file)
      others.emplace_back(entry.last_write_time(gone), entry.path());
  }
  std::ranges::sort(others, std::greater{});
  for (std::size_t i = max_files - 1; i < others.size(); ++i) fs::remove(others[i].second, gone);
}

}  // namespace lutra::routing
