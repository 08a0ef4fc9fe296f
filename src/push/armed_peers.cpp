#include "push/armed_peers.hpp"

#include <map>

#include <nlohmann/json.hpp>

#include "imc/json.hpp"
#include "imc/msg/helm_state.hpp"
#include "push/child.hpp"
#include "push/link_changes.hpp"
#include "push/service.hpp"
#include "storage/file.hpp"

namespace lutra::push {

Names armed_among(const Names& peers, const SetUp& running, const std::string& executable) {
  if (peers.empty()) return {};
  const Ended heard = run({.words = {executable, "listen", "--types", "HelmState", "--seconds", "4"},
                           .account = service_account(),
                           .is_detached = true});
  std::map<std::string, bool> is_armed;
  for (const std::string& line : split(heard.output, "\n")) {
    storage::attempt([&] {
      const imc::Message message = imc::from_json(imc::parse_json(line));
      if (const auto* helm = message.body.as<imc::HelmState>())
        is_armed[fmt::format("{:#06x}", message.header.source)] = helm->rank != imc::HelmRank::disarmed;
    });
  }
  Names armed = peers;
  std::erase_if(armed, [&](const std::string& peer) { return !is_armed[id_in(running, peer)]; });
  return armed;
}

}  // namespace lutra::push
