#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "navigation/fix_tracker.hpp"

namespace lutra::navigation {

/// The file `Jump`, which carries a jump of GNSS over a restart. Its calls wait for the disk, and throw Error. One in
/// a newer format is never replaced or removed.
class DisputeFile {
public:
  explicit DisputeFile(const std::filesystem::path& folder) : path_{folder / "Jump"} {}

  /// A damaged file is set aside. @param damage then gets a sentence for the log book.
  std::optional<KnownJump> read(std::string& damage) const;

  /// With no jump the file is removed.
  void write(const std::optional<KnownJump>& jump) const;

private:
  std::filesystem::path path_;
};

}  // namespace lutra::navigation
