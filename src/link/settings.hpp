#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "link/keys.hpp"
#include "link/send_rule.hpp"

namespace lutra::link {

inline constexpr std::uint16_t usual_port = 6010;

/// What a peer may do here.
enum class PeerRole {
  read_only,  ///< It gets what it subscribes to, and all that it sends is refused.
  vessel,     ///< It sends only its own messages, with the rights of a task aboard: it cannot arm the boat.
  operator_,  ///< It may relay others' messages, with an operator's authority.
};

/// One configured address at which to call a peer.
struct Dial {
  Carrier carrier = Carrier::udp;
  std::string host;
  std::uint16_t port = usual_port;

  std::string text() const;
};

/// One section `[Link Peer NAME]`.
struct PeerSettings {
  std::string name;
  imc::SystemId id = imc::no_system;
  PeerRole role = PeerRole::vessel;
  std::vector<Dial> dials;         ///< The preferred first. None if the peer calls us.
  std::filesystem::path key_file;  ///< Empty if none is named.
  bool encrypts = true;
  std::vector<std::uint16_t> subscriptions;  ///< On top of what the tasks here ask for.
  SendRules rules;
};

/// Reads all those sections. Each peer's rules apply on top of `[Link Rules]`. @throws InputError naming the place.
std::vector<PeerSettings> read_peers(const Config& config);

/// The id of a named system. @throws InputError if [IMC Addresses] has none.
imc::SystemId id_of(const Config& config, const std::string& name);

/// The ids under [IMC Addresses].
std::set<imc::SystemId> fleet_ids(const Config& config);

/// Where a peer's keys are if no Key File is named.
inline std::filesystem::path usual_key_file(const std::filesystem::path& db_folder, const std::string& peer_name) {
  return db_folder / "keys" / (peer_name + ".key");
}

struct KeyFile {
  Keys keys;  ///< Empty if they cannot be read.
  std::string problem;
};

/// Reads one file for each peer. An unencrypted peer without a file gets a key of zeros, which protects nothing.
std::vector<KeyFile> read_key_files(const std::vector<PeerSettings>& peers,
                                    const std::vector<std::filesystem::path>& files);

}  // namespace lutra::link
