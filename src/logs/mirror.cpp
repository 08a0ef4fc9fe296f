#include "logs/mirror.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>
#include <zlib.h>

#include "base/text.hpp"
#include "storage/file.hpp"

namespace lutra::logs {
namespace {

namespace fs = std::filesystem;
using storage::File;

constexpr std::size_t files_per_index = 100;
constexpr std::size_t longest_path = 400;
constexpr std::uint16_t most_bytes = 60000;

// Whether `path` stays under `root`: it must be relative, and have no ".." and no symbolic link.
bool stays_within(const fs::path& root, const std::string& path) {
  if (path.empty() || path.size() > longest_path || path != one_line(path) || path.starts_with('/')) return false;
  fs::path so_far = root;
  return std::ranges::none_of(split(path, "/"), [](const std::string& part) { return part.starts_with('.'); }) &&
         std::ranges::none_of(fs::path{path}, [&](const fs::path& part) { return fs::is_symlink(so_far /= part); });
}

std::uint32_t tail_of(const File& file, std::uint64_t end) {
  const std::uint64_t count = std::min<std::uint64_t>(end, 256);
  const Bytes tail = file.read_at(end - count, count);
  return static_cast<std::uint32_t>(crc32_z(0, tail.data(), tail.size()));
}

imc::LogIndex list(const fs::path& root, const imc::LogIndex& query) {
  std::map<std::string, std::uintmax_t> first;
  storage::attempt([&] {
    for (const fs::directory_entry& entry :
         fs::recursive_directory_iterator{root, fs::directory_options::skip_permission_denied}) {
      const std::string path = entry.path().lexically_relative(root).string();
      std::error_code gone;
      if (path <= query.after || !path.starts_with(query.folder) || !entry.is_regular_file(gone) ||
          !stays_within(root, path))
        continue;
      if (const std::uintmax_t size = entry.file_size(gone); !gone) first[path] = size;
      if (first.size() > files_per_index) first.erase(std::prev(first.end()));
    }
  });
  imc::LogIndex index{imc::LogIndex::Op::report, query.folder.substr(0, longest_path),
                      query.after.substr(0, longest_path)};
  for (const auto& [path, size] : first) index.files += fmt::format("{}\t{}\n", size, path);
  return index;
}

imc::LogRead read(const fs::path& root, const imc::LogRead& query) {
  using Op = imc::LogRead::Op;
  imc::LogRead answer{Op::missing, query.path.substr(0, longest_path), query.offset};
  storage::attempt([&] {
    if (query.offset < 0 || !stays_within(root, query.path) || !fs::is_regular_file(root / query.path)) return;
    const File file{root / query.path, File::Mode::read};
    const auto offset = static_cast<std::uint64_t>(query.offset);
    const bool is_same = offset <= file.size() && tail_of(file, offset) == query.tail;
    if (is_same) answer.data = file.read_at(offset, std::min(query.count, most_bytes));
    answer.op = is_same ? Op::data : Op::changed;
  });
  return answer;
}

}  // namespace

imc::Any answer_from_logs(const fs::path& root, const imc::Any& query) {
  if (const auto* index = query.as<imc::LogIndex>()) return list(root, *index);
  return read(root, *query.as<imc::LogRead>());
}

imc::Any Mirror::question(std::uint16_t count) {
  for (; !waiting_.empty(); waiting_.pop_front(), ++files_) {
    const Entry& entry = waiting_.front();
    const fs::path copy = root_ / entry.path;
    storage::make_folders(copy.parent_path());
    offset_ = static_cast<std::int64_t>(File{copy, File::Mode::append}.size());
    // A log that is being written is followed only as far as it was listed, or the pass would never end.
    const bool is_whole =
        std::cmp_equal(offset_, entry.size) || (entry.is_checked && std::cmp_greater(offset_, entry.size));
    if (!is_whole)
      return imc::LogRead{imc::LogRead::Op::query, entry.path, offset_, count,
                          tail_of({copy, File::Mode::read}, offset_)};
  }
  return is_listed_ ? imc::Any{} : imc::LogIndex{imc::LogIndex::Op::query, folder_, listed_until_};
}

bool Mirror::hear(const imc::Any& answer) {
  const auto* index = answer.as<imc::LogIndex>();
  return index != nullptr ? hear_index(*index) : hear_data(*answer.as<imc::LogRead>());
}

bool Mirror::hear_index(const imc::LogIndex& index) {
  if (!waiting_.empty() || is_listed_ || index.after != listed_until_ || index.folder != folder_) return false;
  for (const std::string& line : split(index.files, "\n")) {
    const std::size_t tab = line.find('\t');
    const auto size = to_number(line.substr(0, tab));
    const std::string path = tab == std::string::npos ? "" : line.substr(tab + 1);
    if (!size || *size < 0 || *size > 1e15 || path <= listed_until_ || !stays_within(root_, path)) continue;
    waiting_.push_back({listed_until_ = path, static_cast<std::uint64_t>(*size)});
  }
  is_listed_ = waiting_.empty();
  return true;
}

bool Mirror::hear_data(const imc::LogRead& read) {
  if (waiting_.empty() || read.path != waiting_.front().path || read.offset != offset_) return false;
  const fs::path copy = root_ / read.path;
  if (read.op == imc::LogRead::Op::changed && offset_ > 0) {
    // The remote file was replaced by another of the same name. The copy of the first is kept under a new name.
    fs::path aside = copy;
    while (fs::exists(aside)) aside += ".old";
    fs::rename(copy, aside);
  } else if (read.data.empty()) {
    waiting_.pop_front();
  } else {
    File{copy, File::Mode::append}.append(read.data);
    waiting_.front().is_checked = true;
    bytes_ += read.data.size();
  }
  return true;
}

std::string Mirror::progress() const {
  std::string done = fmt::format("{} files are whole, and {} kB were fetched", files_, bytes_ / 1000);
  if (waiting_.empty()) return done;
  const Entry& entry = waiting_.front();
  return fmt::format("{}; {} is at {:.0f} %", done, entry.path,
                     100.0 * static_cast<double>(offset_) / static_cast<double>(entry.size + 1));
}

}  // namespace lutra::logs
