#include "push/link_changes.hpp"

#include <fmt/format.h>

#include "link/settings.hpp"

namespace lutra::push {
namespace {

Names peers_in(const SetUp& set_up) { return peers_only_in(set_up.files, {}); }

bool has_new_key(const SetUp& from, const SetUp& to, const std::string& peer) {
  return !key_in(from, peer).empty() && !key_in(to, peer).empty() && key_in(from, peer) != key_in(to, peer);
}

}  // namespace

std::string id_in(const SetUp& set_up, const std::string& system) {
  return value_in(set_up.files, "[IMC Addresses] " + system);
}

std::string key_in(const SetUp& set_up, const std::string& peer) {
  const auto found = set_up.files.find(fmt::format("keys/{}.key", peer));
  return found != set_up.files.end() ? found->second.sha256 : "";
}

bool readdresses(const SetUp& from, const SetUp& to, const std::string& peer) {
  const auto port_in = [](const SetUp& set_up) {
    const std::string port = value_in(set_up.files, "[Transports.Link] Port");
    return port.empty() ? std::to_string(link::usual_port) : port;
  };
  return id_in(from, peer) != id_in(to, peer) || id_in(from, from.system) != id_in(to, to.system) ||
         port_in(from) != port_in(to);
}

Names peers_with_new_keys(const SetUp& from, const SetUp& to) {
  Names peers = peers_in(from);
  std::erase_if(peers, [&](const std::string& peer) { return !has_new_key(from, to, peer); });
  return peers;
}

Names peers_cut_off(const SetUp& from, const SetUp& to) {
  Names peers = peers_in(from);
  std::erase_if(peers, [&](const std::string& peer) {
    return key_in(from, peer) == key_in(to, peer) && !readdresses(from, to, peer);
  });
  return peers;
}

Names keys_to_lock_out(const SetUp& from, const SetUp& to, const Names& members) {
  Names digests;
  for (const std::string& peer : peers_in(from)) {
    if (!contains(members, peer) || has_new_key(from, to, peer)) digests.push_back(key_in(from, peer));
  }
  if (has_new_key(from, to, "mesh")) digests.push_back(key_in(from, "mesh"));
  return digests;
}

}  // namespace lutra::push
