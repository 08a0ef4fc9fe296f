#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "base/text.hpp"

namespace lutra::setup {

/// A computer's files, under `/` or under the folder where its card is mounted. Changes are only noted until apply(),
/// and reading sees them. Paths are the computer's own, such as "/etc/passwd".
class StagedDisk {
public:
  /// @throws InputError if `root` is no folder.
  explicit StagedDisk(const std::filesystem::path& root);

  /// Where that path is on this computer.
  std::filesystem::path locate(const std::string& path) const;

  /// Also true of a link that leads nowhere.
  bool has(const std::string& path) const;

  /// The file's bytes; empty if there is no such file. @throws InputError if it cannot be read.
  std::string read(const std::string& path) const;

  /// What a symbolic link points to; empty for anything else.
  std::string link_target(const std::string& path) const;

  /// The sorted names in a folder, as it is on the disk.
  Names list(const std::string& folder) const;

  /// @name Each returns whether it is a change. @throws InputError if a link leads out of the root.
  /// @{
  bool write(const std::string& path, const std::string& contents);
  bool link(const std::string& path, const std::string& target);
  bool remove(const std::string& path);
  /// @}

  bool has_changes() const { return !changes_.empty(); }

  /// Each file that would change, with the lines that it would lose and gain.
  std::string describe_changes() const;

  /// Copies all that will change into a new folder under /var/backups/lutra, and then changes it.
  /// @returns that folder. @throws Error
  std::string apply();

private:
  struct Entry {
    enum class Type { none, file, link };
    Type type = Type::none;
    std::string text;  // A file's contents, or a link's target.

    bool operator==(const Entry&) const = default;
  };

  Entry stored(const std::string& path) const;
  Entry current(const std::string& path) const;
  bool change(const std::string& path, const Entry& entry);
  void store(const std::string& path, const Entry& entry) const;
  void require_inside(const std::string& path) const;

  std::filesystem::path root_;
  std::map<std::string, Entry> changes_;
};

}  // namespace lutra::setup
