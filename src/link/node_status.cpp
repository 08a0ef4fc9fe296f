#include "imc/msg/link_queue.hpp"
#include "imc/schema.hpp"
#include "link/node.hpp"

namespace lutra::link {
namespace {

std::uint32_t counted(std::uint64_t count) {
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(count, UINT32_MAX));
}

}  // namespace

imc::LinkState Node::state(std::size_t index) const {
  const Peer& peer = members_.at(index).peer;
  std::size_t waiting = 0;
  for (const Outbox::Line& line : peer.outbox().lines()) waiting += line.waiting;
  imc::LinkState state{.peer = peer.settings().id,
                       .name = peer.settings().name,
                       .role = static_cast<imc::LinkState::Role>(peer.settings().role),
                       .waiting = counted(waiting),
                       .spooled = counted(spooler_.waiting(peer.settings().id)),
                       .sent = static_cast<std::int64_t>(peer.sent_bytes()),
                       .repeated = static_cast<std::int64_t>(peer.retransmitted_bytes())};
  if (const Path* path = peer.channel().path_for(Carrier::udp)) {
    state.path = peer.channel().describe(*path);
    state.rate = static_cast<float>(8 * path->pacer().bytes_per_s());
    state.delay = static_cast<float>(to_seconds(path->pacer().round_trip()));
    state.loss = static_cast<float>(100 * path->pacer().loss());
  }
  return state;
}

imc::LinkCarrier Node::carrier(std::size_t index) const {
  using Kind = imc::LinkCarrier::Carrier;
  const Peer& peer = members_.at(index).peer;
  const Path* path = peer.channel().path_for(Carrier::udp);
  if (path == nullptr) return {peer.settings().id, Kind::none};
  return {peer.settings().id, path->wire.carrier == Carrier::mesh ? Kind::mesh : Kind::ip};
}

imc::LinkStatus Node::status(const std::string& peer_name) const {
  // These limits keep the status within one IMC packet.
  constexpr std::size_t most_peers = 250;
  constexpr std::size_t most_queues = 200;
  imc::LinkStatus status{.op = imc::LinkStatus::Op::report, .peer = peer_name};
  for (std::size_t index = 0; index < members_.size() && status.peers.size() < most_peers; ++index) {
    const Member& member = members_[index];
    const imc::SystemId id = member.peer.settings().id;
    if (!peer_name.empty() && member.peer.settings().name != peer_name) continue;
    status.peers.emplace_back(state(index));
    std::map<std::uint16_t, std::uint64_t> received = member.received;
    const auto add = [&](std::uint16_t type, const std::string& rule, std::size_t waiting, const Tally& tally) {
      if (status.queues.size() == most_queues) return;
      status.queues.emplace_back(imc::LinkQueue{id, imc::Schema::built_in().name_of(type), rule, counted(waiting),
                                                counted(tally.sent), counted(std::exchange(received[type], 0)),
                                                counted(tally.replaced), counted(tally.dropped), counted(tally.expired),
                                                counted(tally.failed)});
    };
    for (const auto& [type, rule, waiting, tally] : member.peer.outbox().lines()) {
      if (waiting + tally.sent + tally.dropped + tally.expired + tally.failed > 0)
        add(type, rule.text(), waiting, tally);
    }
    for (const auto& [type, count] : member.received) {
      if (received[type] > 0) add(type, "", 0, {});
    }
  }
  for (std::size_t i = 0; i < refusal_names.size(); ++i)
    status.refused += fmt::format("{}={};", refusal_names.at(i), context_.refusals.at(i));
  status.refused += fmt::format("unproven bytes={};lost from the spool={}", refused_bytes_, spooler_.lost());
  return status;
}

}  // namespace lutra::link
