#include "fleet/keyring.hpp"

#include <openssl/rand.h>

#include "base/format_mark.hpp"
#include "fleet/ids.hpp"
#include "link/cipher.hpp"
#include "storage/file.hpp"

namespace lutra::fleet {
namespace {

namespace fs = std::filesystem;

constexpr Format holders_format{"holders of the mesh's key", 1};

fs::path secret_file(const Fleet& fleet, const std::string& name) { return keys_folder(fleet) / (name + ".key"); }
fs::path holders_file(const Fleet& fleet) { return keys_folder(fleet) / "mesh-holders.txt"; }

link::Keys new_secret() {
  link::Key key{};
  if (RAND_bytes(key.data(), static_cast<int>(key.size())) != 1) throw Error{"there are no random bytes for a key"};
  return {key};
}

// A holder is known by its secret, so that a new boat under a lost one's name does not pass for it.
std::string holder_line(const std::string& name, const link::Key& secret) {
  return name + ' ' + link::fingerprint_of(secret);
}

}  // namespace

Keyring Keyring::read(const Fleet& fleet) {
  Keyring ring;
  Names present;
  for (const System& system : fleet.systems) {
    const fs::path file = secret_file(fleet, system.name);
    const bool is_new = !fs::exists(file);
    ring.secrets_[system.name] = is_new ? new_secret() : link::read_keys(file);
    if (is_new) ring.news_.push_back(system.name + " gets new keys");
    for (const link::Key& key : ring.secrets_[system.name]) present.push_back(holder_line(system.name, key));
  }
  const Names holders = holders_format.read_lines(holders_file(fleet));
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator{keys_folder(fleet), ignored}) {
    const std::string name = entry.path().stem().string();
    // Any other key there is the user's own.
    const auto is_its = [&](const std::string& line) { return line.starts_with(name + ' '); };
    if (entry.path().extension() == ".key" && fleet.find(name) == nullptr && std::ranges::any_of(holders, is_its))
      ring.gone_.push_back(name);
  }
  std::ranges::sort(ring.gone_);
  for (const std::string& name : ring.gone_)
    ring.news_.push_back(name + " has left the fleet, so the others drop its keys");

  const bool had_key = fs::exists(secret_file(fleet, "mesh"));
  const bool keeps_key = had_key && !holders.empty() &&
                         std::ranges::all_of(holders, [&](const std::string& line) { return contains(present, line); });
  ring.mesh_ = keeps_key ? link::read_keys(secret_file(fleet, "mesh")) : new_secret();
  if (had_key && !keeps_key && std::ranges::any_of(fleet.systems, &System::has_mesh))
    ring.news_.emplace_back("the mesh gets a new key, which all its systems need");
  return ring;
}

Keyring Keyring::throwaway(const Fleet& fleet) {
  Keyring ring;
  for (const System& system : fleet.systems) ring.secrets_[system.name] = new_secret();
  ring.mesh_ = new_secret();
  return ring;
}

// The holders are written last, so that a cut before that cannot leave the keys of a removed boat in use.
void Keyring::save(const Fleet& fleet) const {
  record_ids(fleet);
  make_private_folder(keys_folder(fleet));
  keep_out_of_git(keys_folder(fleet));
  std::string holders = holders_format.mark() + ". If one of them leaves, the key is replaced.\n";
  for (const auto& [name, secret] : secrets_) {
    link::write_keys(secret_file(fleet, name), secret);
    holders += holder_line(name, secret.front()) + '\n';
  }
  for (const std::string& name : gone_) fs::remove(secret_file(fleet, name));
  link::write_keys(secret_file(fleet, "mesh"), mesh_);
  storage::replace_file(holders_file(fleet), as_bytes(holders), storage::Readers::owner);
}

// While `lutra keygen --rotate` has left two keys in a secret, the pair has a key for each.
link::Keys Keyring::of_pair(const std::string& one, const std::string& other) const {
  link::Keys keys;
  for (const link::Key& first : secrets_.at(std::min(one, other))) {
    for (const link::Key& second : secrets_.at(std::max(one, other)))
      keys.push_back(link::derive(first, "fleet pair", second));
  }
  if (keys.size() > link::max_keys)
    throw InputError{"the secrets of {} and {} hold too many old keys; use `lutra keygen --retire`", one, other};
  return keys;
}

void keep_out_of_git(const fs::path& folder) {
  storage::replace_file(folder / ".gitignore", as_bytes("*\n"), storage::Readers::owner);
}

void make_private_folder(const fs::path& folder) {
  storage::make_folders(folder);
  fs::permissions(folder, fs::perms::owner_all);
}

}  // namespace lutra::fleet
