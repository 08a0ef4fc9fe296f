#pragma once

#include <filesystem>

namespace lutra::platform {

/// Keeps a second process from running the same vessel on the same data, where both would steer and write.
/// A folder that cannot be made or opened is no reason not to run, and is left unlocked.
class FolderLock {
public:
  /// @throws InputError if another process holds it.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

private:
  int descriptor_ = -1;
};

}  // namespace lutra::platform
