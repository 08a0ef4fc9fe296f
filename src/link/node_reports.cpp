// How a Node sends and takes state reports, which travel in frames of their own.

#include "link/node.hpp"
#include "link/wire.hpp"

namespace lutra::link {

void Node::report(const CompactState& state) {
  constexpr std::size_t most_held = 16;
  for (Member& member : members_) {
    if (member.unreported.size() == most_held) member.unreported.pop_front();
    member.unreported.push_back(state);
    report_to(member);
  }
}

// The peer can decrypt a report only after a LinkInterests has told it our report count. Over the mesh that takes a
// while, so reports are held until then.
void Node::report_to(Member& member) {
  const auto key = member.peer.channel().agreed_key();
  const auto wire = member.peer.channel().best_wire();
  const bool is_mesh = wire && wire->carrier == Carrier::mesh;
  if (is_mesh && !member.wants) return;
  const bool is_wanted = !member.wants || member.wants->contains(imc::StateReport::message_id);
  for (const CompactState& state : std::exchange(member.unreported, {})) {
    if (reports_.boot == 0 || !key || !wire || !is_wanted) continue;
    Bytes frame{static_cast<std::uint8_t>(FrameKind::report)};
    if (!is_mesh) put_fixed(frame, settings_.id, 2);
    append(frame, seal_report(state, *key, settings_.id, reports_));
    transmit(*wire, frame, LinkContext::own_priority);
    note_crossing(member, true, imc::StateReport::message_id, report_bytes);
  }
}

void Node::hear_report(ByteView frame, Wire wire) {
  Reader reader{frame.subspan(1)};
  Member* member = find(wire.carrier == Carrier::mesh ? wire.mesh_node() : reader.fixed<imc::SystemId>());
  if (member == nullptr || !member->reports) return context_.count(Refusal::stranger);
  const PeerSettings& sender = member->peer.settings();
  for (const Key& key : member->peer.channel().keys()) {
    const auto state = open_report(reader.rest(), key, sender.id, *member->reports, hooks_.wall_time_s());
    if (!state) continue;
    if (sender.role == PeerRole::read_only) return context_.count(Refusal::forbidden);
    note_crossing(*member, false, imc::StateReport::message_id, report_bytes);
    return publish(*member, {{state->time_s, sender.id}, state->as_message()}, Instant::max());
  }
  context_.count(Refusal::forged);
}

}  // namespace lutra::link
