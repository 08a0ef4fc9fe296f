#include <mutex>

#include <nlohmann/json.hpp>

#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/link_status.hpp"
#include "imc/msg/mesh_neighbour.hpp"
#include "imc/msg/mesh_query.hpp"
#include "imc/msg/mesh_status.hpp"
#include "imc_client.hpp"

namespace lutra::cli {
namespace {

// What has come in so far. The socket's thread fills it.
struct Survey {
  std::mutex mutex;
  std::optional<imc::LinkStatus> links;
  std::map<imc::SystemId, imc::MeshStatus> nodes;

  void hear(const imc::Frame& frame) {
    const imc::Any body = imc::decode(frame).body;
    const std::scoped_lock lock{mutex};
    if (const auto* status = body.as<imc::LinkStatus>()) links = *status;
    if (const auto* status = body.as<imc::MeshStatus>()) nodes[frame.header.source] = *status;
  }

  template <class Look>
  auto look(const Look& at) {
    const std::scoped_lock lock{mutex};
    return at();
  }
};

std::string id_text(imc::SystemId id) { return id == imc::no_system ? "-" : fmt::format("{:#06x}", id); }

constexpr std::string_view row = "{:<16}{:<8}{:<10}{:<8}{:>5}{:>7}{:>7}{:>9}{:>8}{:>8}{:>8}{:>8}  {}\n";

void print_node(const std::string& name, imc::SystemId id, const imc::MeshStatus& status) {
  using Role = imc::MeshStatus::Role;
  Names neighbours;
  for (const imc::Any& item : status.neighbours) {
    if (const auto* each = item.as<imc::MeshNeighbour>())
      neighbours.push_back(fmt::format("{}{} {}/{}", each->id == status.next_hop ? "*" : "", id_text(each->id),
                                       each->inward, each->outward));
  }
  fmt::print(row, one_line(name), id_text(id),
             status.role == Role::gateway     ? "gateway"
             : status.role == Role::no_uplink ? "no uplink"
                                              : "router",
             id_text(status.gateway), status.hops, status.routes, status.sent, status.received, status.relayed,
             status.signals, status.dropped, status.refused, join(neighbours));
}

}  // namespace

int mesh_status(const RemoteFlags& flags, bool as_json) {
  constexpr imc::SystemId first_id = 0x9E00;
  Survey survey;
  ImcClient client{flags, first_id, [&](const imc::Frame& frame) { survey.hear(frame); }};
  if (!client.find_vessel()) return exit_no;
  client.send({.body = imc::MeshQuery{}});
  if (flags.to.empty()) client.send({.body = imc::LinkStatus{}});
  client.wait(flags.to.empty() ? 3s : 35s, [&] {
    return survey.look([&] { return survey.links || (!flags.to.empty() && !survey.nodes.empty()); });
  });

  // Nodes are asked one at a time, so that their answers do not congest the mesh that is being measured.
  std::map<imc::SystemId, std::string> names{{client.vessel_id(), flags.to.empty() ? "(here)" : flags.to}};
  Names silent;
  for (const imc::Any& item : survey.look([&] { return survey.links.value_or(imc::LinkStatus{}).peers; })) {
    const auto* peer = item.as<imc::LinkState>();
    if (peer == nullptr || peer->role == imc::LinkState::Role::operator_) continue;
    names[peer->peer] = peer->name;
    const auto has_answered = [&] { return survey.look([&] { return survey.nodes.contains(peer->peer); }); };
    if (!peer->path.empty()) client.send({{.destination = peer->peer}, imc::MeshQuery{}});
    if (!peer->path.empty() && !client.wait(8s, has_answered)) break;
    if (!has_answered()) silent.push_back(one_line(peer->name));
  }
  client.wait(100ms, [] { return false; });

  const auto nodes = survey.look([&] { return survey.nodes; });
  if (!as_json && !nodes.empty())
    fmt::print(row, "node", "id", "role", "gateway", "hops", "routes", "sent", "received", "relayed", "signals",
               "dropped", "refused", "neighbours, % in/out; * is the next hop");
  for (const auto& [id, status] : nodes) {
    if (!as_json) {
      print_node(names[id], id, status);
      continue;
    }
    auto json = imc::to_json({.body = status}).at("fields");
    json["id"] = id;
    fmt::print("{}\n", imc::to_line(json));
  }
  if (!silent.empty()) fmt::print(stderr, "No answer from {}.\n", join(silent));
  if (nodes.empty()) fmt::print(stderr, "No node answers: is Transports.Mesh enabled?\n");
  const bool are_all_in_touch =
      std::ranges::none_of(nodes, [](const auto& node) { return node.second.gateway == imc::no_system; });
  return !nodes.empty() && silent.empty() && are_all_in_touch ? exit_yes : exit_no;
}

}  // namespace lutra::cli
