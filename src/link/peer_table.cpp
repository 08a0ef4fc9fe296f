#include "link/peer_table.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "base/url.hpp"
#include "imc/positions.hpp"

namespace lutra::link {
namespace {

constexpr std::size_t max_announced_peers = 256;
constexpr std::size_t max_announced_addresses = 32;

}  // namespace

std::vector<Endpoint> find_services(std::string_view services, std::string_view scheme) {
  std::vector<Endpoint> endpoints;
  for (const std::string& service : split(services, ";")) {
    const auto url = service.starts_with(scheme) ? Url::parse(service) : std::nullopt;
    const auto address = url && url->scheme == scheme && url->port != 0 ? Address::parse(url->host) : std::nullopt;
    if (address && endpoints.size() < max_announced_addresses) endpoints.push_back({*address, url->port});
  }
  return endpoints;
}

std::optional<Endpoint> PeerTable::Peer::active_endpoint() const {
  if (!sender) return std::nullopt;
  const auto found = std::ranges::find(announced, sender->address, &Endpoint::address);
  if (found != announced.end()) return *found;
  // A console on this computer often lists only its other addresses.
  if (sender->address.is_loopback() && !announced.empty()) return Endpoint{sender->address, announced.front().port};
  return std::nullopt;
}

void PeerTable::hear_announce(imc::SystemId system, const imc::Announce& announce, std::string_view scheme,
                              Instant now) {
  Peer& peer = touch(system, now);
  peer.name = announce.sys_name.substr(0, 64);
  // A system announces itself differently on each of its networks, so its addresses add up.
  for (const Endpoint endpoint : find_services(announce.services, scheme)) {
    std::erase_if(peer.announced, [&](Endpoint old) { return old.address == endpoint.address; });
    peer.announced.insert(peer.announced.begin(), endpoint);
  }
  peer.announced.resize(std::min(peer.announced.size(), max_announced_addresses));
  if (imc::position_of(announce) != Position{}) peer.position = imc::position_of(announce);
}

void PeerTable::hear_packet(imc::SystemId system, Endpoint sender, Instant now) {
  Peer& peer = touch(system, now);
  peer.sender = sender;
  peer.heard_at = now;
}

std::vector<std::string> PeerTable::expire(Instant now, Duration timeout) {
  std::vector<std::string> names;
  for (auto& [system, peer] : peers_) {
    if (now - peer.heard_at < timeout) continue;
    if (peer.active_endpoint()) names.push_back(peer.name);
    peer.sender.reset();
  }
  return names;
}

bool PeerTable::is_announced(imc::SystemId system) const {
  return peers_.contains(system) && !peers_.at(system).announced.empty();
}

bool PeerTable::is_active(imc::SystemId system) const {
  return peers_.contains(system) && peers_.at(system).active_endpoint();
}

bool PeerTable::has_active() const {
  return std::ranges::any_of(peers_, [](const auto& entry) { return entry.second.active_endpoint().has_value(); });
}

std::optional<Endpoint> PeerTable::reply_endpoint(imc::SystemId system) const {
  const auto found = peers_.find(system);
  if (found == peers_.end()) return std::nullopt;
  const auto active = found->second.active_endpoint();
  return active ? active : found->second.sender;
}

PeerTable::Peer& PeerTable::touch(imc::SystemId system, Instant now) {
  if (peers_.size() == max_announced_peers && !peers_.contains(system)) {
    // The table is full. Evict the oldest inactive system, so that a console in use is kept.
    peers_.erase(std::ranges::min_element(peers_, {}, [](const auto& entry) {
      return std::pair{entry.second.active_endpoint().has_value(), entry.second.touched_at};
    }));
  }
  Peer& peer = peers_[system];
  peer.touched_at = now;
  return peer;
}

}  // namespace lutra::link
