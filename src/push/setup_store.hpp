#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "push/child.hpp"
#include "push/protocol.hpp"

namespace lutra::push {

/// A computer's pushed set-ups. Each is a folder `NUMBER/SYSTEM` that never changes, with `NUMBER/.service.conf`, the
/// service's choice before it. Only `service.conf` says which one counts, so replacing that file is the whole switch.
/// Every call throws on failure.
class SetUpStore {
public:
  /// How many times in a row a computer can go back.
  static constexpr std::size_t steps_back = 3;

  /// @param readers the group that may read the set-ups.
  SetUpStore(std::filesystem::path folder, std::filesystem::path service_conf, gid_t readers)
      : folder_{std::move(folder)}, service_conf_{std::move(service_conf)}, readers_{readers} {}

  /// The files are listed as they now are on the disk.
  /// @{
  SetUp current() const;
  std::optional<SetUp> previous() const;
  /// @}

  /// Makes the folder that `sender` may fill. What an interrupted push has left there stays, for rsync to go on with.
  void open_incoming(uid_t sender) const;
  void discard_incoming() const;

  /// Makes a new set-up of the incoming files and the current set-up's, each of which must be just as wanted.
  /// @returns its number.
  int assemble(const SetUp& wanted) const;

  /// The assembled set-up of that number, with its whole path in `config`. It must still be just as wanted.
  SetUp find(const SetUp& wanted) const;

  /// Notes in a new set-up that going back from it leads to the current one.
  void remember_current_in(int number) const;

  /// The digests of keys that were replaced, or whose systems left the fleet. They outlast every set-up.
  /// @{
  Names locked_out() const;
  void lock_out(const Names& digests) const;
  /// @}

  /// The switch.
  void choose(const SetUp& set_up) const;

  /// Takes back the last choose(), which needs no room on the disk.
  void undo_choice() const;

  /// Removes every set-up that going back cannot reach. @returns those that can be gone back from.
  std::vector<int> tidy() const;

private:
  SetUp chosen_in(const std::filesystem::path& conf) const;
  SetUp with_files(SetUp set_up) const;
  std::filesystem::path folder_of(const SetUp& set_up) const;
  std::filesystem::path time_file(const SetUp& set_up) const { return folder_of(set_up).parent_path() / ".pushed-at"; }
  std::filesystem::path conf_before(int number) const;
  std::filesystem::path incoming() const { return folder_ / incoming_folder.filename(); }
  std::filesystem::path locked_out_file() const { return folder_ / "locked-out.txt"; }
  std::filesystem::path undo_file() const { return service_conf_.string() + ".undo"; }
  void fill(const SetUp& wanted) const;

  std::filesystem::path folder_;
  std::filesystem::path service_conf_;
  gid_t readers_;
};

}  // namespace lutra::push
