#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace lutra::push {

/// Whether an entry of `db/VESSEL` records what has happened, rather than how the vessel is set up. Those are never put
/// back: an older copy would lose detections, use a cipher's nonce again, or let a removed user in.
bool is_never_put_back(std::string_view name);

/// Copies of `db/` as it was before each push, in `db/.before/NUMBER`. The vessel must not run while one is taken or
/// put back. Every call throws on failure.
class DbSnapshots {
public:
  explicit DbSnapshots(std::filesystem::path db) : db_{std::move(db)} {}

  /// Each `db/VESSEL`.
  std::vector<std::filesystem::path> vessel_folders() const;

  /// Where the copy from before that set-up lies.
  std::filesystem::path before(int number) const;

  std::uint64_t bytes_needed() const;
  void take(int number) const;

  /// Copies to a vessel's new name what it lacks of the settings, users and zones that it had under the old.
  void hand_over(const std::string& old_name, const std::string& new_name) const;

  /// What put_back() would change, as paths within `db/`.
  Names changes(const std::filesystem::path& snapshot) const;

  /// Each vessel's folder changes in one step.
  /// @returns a new folder under `db/.undone` with what was replaced, which is a snapshot too.
  std::filesystem::path put_back(const std::filesystem::path& snapshot) const;

  /// Removes the copies from before all other set-ups.
  void keep_only(const std::vector<int>& numbers) const;

private:
  std::filesystem::path db_;
};

}  // namespace lutra::push
