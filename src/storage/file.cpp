#include "storage/file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.hpp"
#include "storage/durability.hpp"

namespace lutra::storage {
namespace {

int flags_of(File::Mode mode) {
  if (mode == File::Mode::read) return O_RDONLY;
  return O_WRONLY | O_CREAT | O_APPEND | (mode == File::Mode::replace ? O_TRUNC : 0);
}

bool is_there(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

}  // namespace

File::File(const std::filesystem::path& path, Mode mode, Readers readers)
    : path_{path},
      descriptor_{::open(path.c_str(), flags_of(mode) | O_CLOEXEC, readers == Readers::owner ? 0600 : 0644)} {
  if (descriptor_ < 0) fail("open", errno);
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

Bytes File::read_at(std::uint64_t offset, std::size_t count) const {
  Bytes bytes(count);
  std::size_t done = 0;
  while (done < count) {
    const ssize_t got = ::pread(descriptor_, bytes.data() + done, count - done, static_cast<off_t>(offset + done));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail("read", errno);
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  bytes.resize(done);
  return bytes;
}

void File::append(ByteView bytes) {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t written = ::write(descriptor_, bytes.data() + done, bytes.size() - done);
    if (written > 0) {
      done += static_cast<std::size_t>(written);
    } else if (const int error = errno; error != EINTR) {
      std::ignore = ::ftruncate(descriptor_, static_cast<off_t>(size() - done));
      fail("write", error);
    }
  }
}

void File::sync() {
  if (is_durable() && ::fsync(descriptor_) != 0 && errno != EINVAL) fail("sync", errno);
}

std::uint64_t File::size() const {
  struct stat status{};
  if (::fstat(descriptor_, &status) != 0) fail("examine", errno);
  return static_cast<std::uint64_t>(status.st_size);
}

void File::fail(const char* action, int error) const {
  throw Error{"cannot {} {}: {}", action, path_.string(), std::generic_category().message(error)};
}

void make_folders(const std::filesystem::path& folder) {
  std::error_code error;
  if (folder.empty() || std::filesystem::is_directory(folder, error)) return;
  make_folders(folder.parent_path());
  std::filesystem::create_directory(folder, error);
  if (error) throw Error{"cannot make the folder {}: {}", folder.string(), error.message()};
  sync_folder(folder.parent_path());
}

void sync_folder(const std::filesystem::path& folder) { File{folder.empty() ? "." : folder, File::Mode::read}.sync(); }

void replace_file(const std::filesystem::path& path, ByteView contents, Readers readers) {
  replace_file_in_parts(path, [&](File& file) { file.append(contents); }, readers);
}

void replace_file_in_parts(const std::filesystem::path& path, const std::function<void(File&)>& write,
                           Readers readers) {
  // Root may rename a file over a device, such as /dev/null.
  if (std::error_code ignored; exists(path, ignored) && !is_regular_file(path, ignored))
    throw Error{"cannot replace {}: it is not a regular file", path.string()};
  make_folders(path.parent_path());
  const std::filesystem::path draft = path.string() + ".new";
  // A draft left over from an earlier try would keep its old permissions.
  if (std::error_code ignored; readers == Readers::owner) std::filesystem::remove(draft, ignored);
  File file{draft, File::Mode::replace, readers};
  std::error_code error;
  try {
    write(file);
    file.sync();
    std::filesystem::rename(draft, path, error);
    if (error) throw Error{"cannot replace {}: {}", path.string(), error.message()};
  } catch (...) {
    std::filesystem::remove(draft, error);
    throw;
  }
  sync_folder(path.parent_path());
}

std::filesystem::path set_aside(const std::filesystem::path& file) {
  // The main file is renamed last. Otherwise a power cut could leave its journal behind, and SQLite would apply that
  // to the new file.
  constexpr std::array endings{"-wal", "-shm", "-journal", ""};
  std::string aside;
  const auto is_taken = [&](const char* ending) { return is_there(aside + ending); };
  for (int number = 1; aside.empty() || std::ranges::any_of(endings, is_taken); ++number)
    aside = fmt::format("{}.damaged-{}", file.string(), number);
  for (const std::string ending : endings) {
    if (!ending.empty() && !is_there(file.string() + ending)) continue;
    std::error_code error;
    std::filesystem::rename(file.string() + ending, aside + ending, error);
    if (error) throw Error{"cannot set {} aside: {}", file.string() + ending, error.message()};
  }
  sync_folder(file.parent_path());
  return aside;
}

std::optional<std::string> attempt(const std::function<void()>& work) {
  try {
    work();
    return std::nullopt;
  } catch (const std::exception& error) {
    return error.what();
  }
}

}  // namespace lutra::storage
