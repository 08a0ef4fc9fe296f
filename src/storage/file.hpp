#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "base/bytes.hpp"

namespace lutra::storage {

/// Who may read a new file.
enum class Readers { all, owner };

/// An open file. Every call throws Error, naming the file and the cause.
class File {
public:
  enum class Mode { read, append, replace };

  File(const std::filesystem::path& path, Mode mode, Readers readers = Readers::all);
  File(File&& other) noexcept : path_{std::move(other.path_)}, descriptor_{std::exchange(other.descriptor_, -1)} {}
  File& operator=(File&&) = delete;
  ~File();

  /// Up to `count` bytes from `offset`; fewer only at the end.
  Bytes read_at(std::uint64_t offset, std::size_t count) const;

  /// Adds all of `bytes` or, as far as the disk allows, none of them.
  void append(ByteView bytes);

  /// Returns once a power cut can no longer take what was appended.
  void sync();

  std::uint64_t size() const;

private:
  [[noreturn]] void fail(const char* action, int error) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// Makes a folder and those above it so that they outlast a power cut. @throws Error
void make_folders(const std::filesystem::path& folder);

/// Makes the names in a folder outlast a power cut.
void sync_folder(const std::filesystem::path& folder);

/// Gives a file new contents so that a power cut leaves the old or the new, never a mix. Makes its folder.
void replace_file(const std::filesystem::path& path, ByteView contents, Readers readers = Readers::all);

/// The same, for contents that `write` appends in parts.
void replace_file_in_parts(const std::filesystem::path& path, const std::function<void(File&)>& write,
                           Readers readers = Readers::all);

/// Durably renames a damaged file, with SQLite's side files, to `NAME.damaged-1` or the next number that is free.
/// @returns the new name. @throws Error
std::filesystem::path set_aside(const std::filesystem::path& file);

/// Runs `work` and returns what went wrong, if anything. It is for callers that must carry on when a disk fails.
std::optional<std::string> attempt(const std::function<void()>& work);

}  // namespace lutra::storage
