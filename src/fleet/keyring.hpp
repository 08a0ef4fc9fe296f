#pragma once

#include <map>

#include "fleet/fleet.hpp"
#include "link/keys.hpp"

namespace lutra::fleet {

/// The keys of a fleet.
///
/// Each system has a secret, `DIR/keys/NAME.key`, which never leaves that folder. The key of a pair is derived from the
/// secrets of both, so it does not change when a third system comes or goes. All nodes of the mesh share one key. That
/// one is replaced as soon as a system that was given it has left the fleet, or has a new secret.
class Keyring {
public:
  /// Reads the fleet's keys, and makes those that are missing. Nothing is written until save(). @throws InputError
  static Keyring read(const Fleet& fleet);

  /// New keys that no real system has, for a rehearsal.
  static Keyring throwaway(const Fleet& fleet);

  /// Stores the new keys for the owner's eyes only, and deletes the secrets of systems that have left. It also records
  /// the ids. Call it before any key goes to a computer. @throws Error
  void save(const Fleet& fleet) const;

  /// What save() would change, as sentences such as "ntnu-otter-04 gets new keys".
  const Names& news() const { return news_; }

  /// The same for both orders of the names.
  link::Keys of_pair(const std::string& one, const std::string& other) const;
  const link::Keys& of_mesh() const { return mesh_; }

private:
  std::map<std::string, link::Keys> secrets_;
  link::Keys mesh_;
  Names gone_;
  Names news_;
};

/// The folder of a fleet's secrets.
inline std::filesystem::path keys_folder(const Fleet& fleet) { return fleet.folder / "keys"; }

/// Writes a `.gitignore` that covers all in the folder. @throws Error
void keep_out_of_git(const std::filesystem::path& folder);

/// Makes a folder, or changes one, so that only its owner can enter it. @throws std::exception
void make_private_folder(const std::filesystem::path& folder);

}  // namespace lutra::fleet
