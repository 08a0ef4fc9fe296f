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
  read_only,  ///< It receives what it subscribes to, and nothing that it sends goes any further.
  vessel,     ///< It speaks for itself alone, with the rights of a task aboard: it cannot arm the boat.
  operator_,  ///< It may pass on others' messages, and an operator's authority with them.
};

/// A way to call a peer.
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
  bool conceals = true;
  std::vector<std::uint16_t> subscriptions;  ///< On top of what the tasks here ask for.
  SendRules rules;
};

/// Reads those sections, each on top of `[Link SendRules]`. @throws InputError naming the place.
std::vector<PeerSettings> read_peers(const Config& config);

/// @throws InputError if it has none under [IMC Addresses].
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

/// One file for each peer. A peer without encryption that has none gets a key of zeros, which anyone knows.
std::vector<KeyFile> read_key_files(const std::vector<PeerSettings>& peers,
                                    const std::vector<std::filesystem::path>& files);

}  // namespace lutra::link
