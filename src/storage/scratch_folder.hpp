#pragma once

#include <filesystem>
#include <string_view>

namespace lutra::storage {

/// A new, empty folder that goes away with all in it.
class ScratchFolder {
public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Makes a file in it, with any folders between, and returns its path.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view contents) const;

private:
  std::filesystem::path path_;
};

}  // namespace lutra::storage
