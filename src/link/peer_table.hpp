#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/endpoint.hpp"
#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/announce.hpp"

namespace lutra::link {

/// The addresses that an Announce lists under a scheme such as "imc+udp".
std::vector<Endpoint> find_services(std::string_view services, std::string_view scheme);

/// The systems that plain IMC over UDP talks to. A system is active, and gets telemetry, once it has announced itself
/// and has sent a packet from an announced address.
class PeerTable {
public:
  struct Peer {
    std::string name;
    std::vector<Endpoint> announced;
    std::optional<Position> position;
    std::optional<Endpoint> sender;  ///< Where its last packet came from.
    Instant heard_at;
    Instant touched_at;

    /// The announced port at the sender's address.
    std::optional<Endpoint> active_endpoint() const;
  };

  void hear_announce(imc::SystemId system, const imc::Announce& announce, std::string_view scheme, Instant now);
  void hear_packet(imc::SystemId system, Endpoint sender, Instant now);

  /// Deactivates those that have been silent for `timeout`, and returns their names.
  std::vector<std::string> expire(Instant now, Duration timeout);

  bool is_announced(imc::SystemId system) const;
  bool is_active(imc::SystemId system) const;
  bool has_active() const;

  /// Where an answer goes: to the active endpoint, or else to where the question came from.
  std::optional<Endpoint> reply_endpoint(imc::SystemId system) const;

  const std::map<imc::SystemId, Peer>& peers() const { return peers_; }

private:
  Peer& touch(imc::SystemId system, Instant now);

  std::map<imc::SystemId, Peer> peers_;
};

}  // namespace lutra::link
