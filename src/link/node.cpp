#include "link/node.hpp"

#include <numeric>

#include "imc/first_release.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/missing_receipt.hpp"
#include "link/wire.hpp"

namespace lutra::link {
namespace {

using Verdict = Receipt::Verdict;

constexpr std::size_t max_routes = 1024;
constexpr Duration route_lifetime = 300s;

// Ordinary messages wait this long, so that those published together share a frame.
constexpr Duration batching_time = 10ms;
constexpr int batched_below_priority = 85;

}  // namespace

Node::Member::Member(Node& node, PeerSettings settings, std::uint32_t index)
    : peer{node.context_,
           std::move(settings),
           index,
           {{[this, &node](const imc::Message& message, std::size_t bytes) {
               node.note_crossing(*this, true, message.body.id(), bytes);
             },
             [&node](const auto&... failure) { node.failures_.emplace_back(failure...); },
             [this, &node](std::int64_t number) { node.spooler_.remove(peer.settings().id, number); }},
            [this, &node](const imc::Message& message, const Peer::Ticket& ticket) {
              node.admit(*this, message, ticket);
            },
            [this, &node] {
              // The peer has restarted. A queued LinkInterests may hold an old report count, which would let recorded
              // reports be replayed, so it is replaced.
              peer.outbox().withdraw(
                  [](const imc::Message& message) { return message.body.as<imc::LinkInterests>() != nullptr; }, "");
              told.reset();
              node.have_interests_changed_ = true;
            }}} {}

Node::Node(Settings settings, Hooks hooks, Instant now)
    : settings_{std::move(settings)},
      hooks_{std::move(hooks)},
      now_{now},
      context_{settings_.id,
               Reader{hooks_.secure_random(8)}.fixed<std::uint64_t>(),
               now,
               [this](Wire wire, ByteView frame, int priority) { transmit(wire, frame, priority); },
               hooks_.secure_random,
               750ms * settings_.fleet.size()},
      spooler_{{[this](imc::SystemId id, const imc::Message& message, std::optional<std::int64_t> number) {
                  if (Member* member = find(id))
                    poll_soon(*member, batching_time).peer.outbox().add(message, now_, Instant::max(), number);
                },
                [this](imc::SystemId id, const imc::Message& message, const std::optional<Peer::Ticket>& ticket,
                       bool is_new) {
                  Member* member = find(id);
                  if (member != nullptr && ticket)
                    poll_soon(*member, batching_time).peer.conclude(*ticket, Verdict::delivered);
                  if (member != nullptr && is_new) publish(*member, message, Instant::max());
                }}} {
  for (PeerSettings& each : std::exchange(settings_.peers, {}))
    members_.emplace_back(*this, std::move(each), members_.size());
  if (!settings_.relays) settings_.relayed.clear();
  for (Member& member : members_) {
    const PeerSettings& peer = member.peer.settings();
    for (std::size_t dial = 0; dial < peer.dials.size(); ++dial) {
      if (peer.dials[dial].carrier == Carrier::mesh) member.peer.channel().set_wire(dial, Wire::by_mesh(peer.id));
    }
  }
}

void Node::transmit(Wire wire, ByteView frame, int priority) {
  if (wire.carrier != Carrier::mesh) return hooks_.transmit(wire, frame);
  if (wire.is_own_mesh()) context_.has_mesh_credit = false;
  hooks_.transmit_by_mesh(wire, frame, priority == SendRule::urgent ? 3 : priority >= 70 ? 2 : priority >= 50 ? 1 : 0);
}

void Node::hear_mesh_credit(std::size_t bytes, imc::SystemId gateway) {
  constexpr std::size_t least_useful_bytes = 96;
  context_.mesh_packet_bytes = std::max(bytes, least_useful_bytes);
  context_.has_mesh_credit = true;
  const bool has_new_gateway = std::exchange(mesh_gateway_, gateway) != gateway && gateway != imc::no_system;
  for (Member& member : members_) {
    for (Path* path : has_new_gateway ? member.peer.channel().paths() : std::vector<Path*>{}) {
      if (path->wire.is_own_mesh()) path->ping_soon();
    }
    if (has_new_gateway || member.peer.awaits_credit()) poll_soon(member);
  }
}

Node::Member& Node::poll_soon(Member& member, Duration within) {
  member.due = std::min(member.due, now_ + within);
  next_poll_ = std::min(next_poll_, member.due);
  return member;
}

Node::Member* Node::find(imc::SystemId peer_id) {
  const auto found =
      std::ranges::find(members_, peer_id, [](const Member& member) { return member.peer.settings().id; });
  return found != members_.end() ? &*found : nullptr;
}

// The peer to send to for that system. In order of preference: the system itself, the peer that it was last heard
// through, and, for a member of the fleet, any peer that relays. Peers that are up come first.
Node::Member* Node::peer_for(imc::SystemId system) {
  Member* direct = find(system);
  if (direct != nullptr && direct->peer.is_up()) return direct;
  const auto route = routes_.find(system);
  Member* heard =
      route != routes_.end() && now_ - route->second.second < route_lifetime ? route->second.first : nullptr;
  if (heard != nullptr && heard->peer.is_up()) return heard;
  Member* idle_relay = nullptr;
  for (Member& member : members_) {
    if (!member.relays || !settings_.fleet.contains(system)) continue;
    if (member.peer.is_up()) return &member;
    idle_relay = &member;
  }
  return direct != nullptr ? direct : heard != nullptr ? heard : idle_relay;
}

void Node::lose_wire(Wire wire) {
  for (Member& member : members_) poll_soon(member).peer.channel().lose_wire(wire);
}

bool Node::uses(Wire wire) const {
  return std::ranges::any_of(members_, [&](const Member& member) { return member.peer.channel().uses(wire); });
}

void Node::offer(const imc::Message& message) {
  const imc::Origin& origin = message.origin;
  if (origin.link == settings_.entity || message.body.as<imc::LinkInterests>() != nullptr) return;
  // From other transports, only addressed messages and heartbeats are relayed: a console's orders, and its sign of
  // life.
  const bool is_for_relay =
      imc::is_one_system(message.header.destination) || message.body.as<imc::Heartbeat>() != nullptr;
  if (origin.is_local() || (settings_.relays && is_for_relay)) pass_on(message, nullptr, Instant::max());
}

void Node::pass_on(const imc::Message& message, const Member* from, Instant expires) {
  const imc::SystemId destination = message.header.destination;
  if (destination == settings_.id) return;
  if (imc::is_one_system(destination)) {
    Member* route = peer_for(destination);
    if (route != nullptr && route != from && (route->peer.settings().role != PeerRole::read_only || from == nullptr))
      enqueue(*route, message, expires);
    return;
  }
  const std::uint16_t type = message.body.id();
  if (!(from == nullptr ? settings_.offered : settings_.relayed).contains(type)) return;
  for (Member& member : members_) {
    // Never back to its sender, and never from one relay to another, so that no message can loop.
    if (&member == from || member.peer.settings().id == message.header.source ||
        (from != nullptr && from->relays && member.relays))
      continue;
    // Until the peer has said which types it wants, only our own reliable messages are queued for it.
    const auto is_reliable = [&] {
      return from == nullptr && member.peer.outbox().rule_for(message, now_).wants_receipt();
    };
    if (member.wants ? member.wants->contains(type) : is_reliable()) enqueue(member, message, expires);
  }
}

void Node::enqueue(Member& member, const imc::Message& message, Instant expires) {
  const SendRule& rule = member.peer.outbox().rule_for(message, now_);
  const PeerSettings& peer = member.peer.settings();
  if (rule.is_spooled && rule.is_sent) return spooler_.add(peer.id, message);
  poll_soon(member, rule.priority < batched_below_priority ? batching_time : Duration{});
  // Release 0.1 would acknowledge it and never answer.
  if (member.runs_first_release && message.header.destination == peer.id &&
      imc::is_after_first_release(message.body.id())) {
    failures_.emplace_back(message, imc::first_release_refusal(peer.name, "does not know " + message.body.name()),
                           false);
    return;
  }
  member.peer.outbox().add(message, now_, expires);
}

void Node::receive(ByteView frame, Wire wire) {
  const auto unproven = [&] {
    return std::accumulate(context_.refusals.begin(), context_.refusals.begin() + static_cast<int>(Refusal::forbidden),
                           std::uint64_t{});
  };
  const std::uint64_t before = unproven();
  try {
    dispatch(frame, wire);
  } catch (const InputError&) {
    context_.count(Refusal::malformed);
  }
  if (unproven() != before) refused_bytes_ += frame.size();
}

void Node::dispatch(ByteView frame, Wire wire) {
  const auto kind = Reader{frame}.fixed<FrameKind>();
  if (kind == FrameKind::report) return hear_report(frame, wire);
  if (kind == FrameKind::hello) {
    const Hello hello = Hello::read(frame);
    Member* member = hello.to == settings_.id ? find(hello.from) : nullptr;
    return member != nullptr ? member->peer.channel().hear_hello(hello, frame, wire, now_)
                             : context_.count(Refusal::stranger);
  }
  const std::size_t index = kind == FrameKind::data || kind == FrameKind::welcome
                                ? index_in(frame) >> Channel::random_index_bits
                                : members_.size();
  if (index >= members_.size()) return context_.count(Refusal::stranger);
  const Refusals before = context_.refusals;
  Member& member = members_[index];
  kind == FrameKind::data ? member.peer.receive(frame, wire, now_) : member.peer.channel().hear_welcome(frame, now_);
  // After a refused frame the poll is delayed, so that a flood of junk costs little.
  poll_soon(member, context_.refusals == before ? Duration{} : Duration{15ms});
}

void Node::admit(Member& member, const imc::Message& message, const Peer::Ticket& ticket) {
  const PeerSettings& sender = member.peer.settings();
  note_crossing(member, false, message.body.id(), ticket.bytes);
  if (const auto* interests = message.body.as<imc::LinkInterests>()) {
    member.peer.conclude(ticket, Verdict::delivered);
    return hear(member, *interests);
  }
  const bool is_allowed =
      sender.role == PeerRole::operator_ || (sender.role == PeerRole::vessel && message.header.source == sender.id);
  if (!is_allowed || message.header.source == settings_.id) {
    context_.count(Refusal::forbidden);
    return member.peer.conclude(ticket, Verdict::forbidden);
  }
  if (ticket.is_spooled) return spooler_.take_in(sender.id, message, ticket);
  member.peer.conclude(ticket, Verdict::delivered);
  publish(member, message, ticket.expires);
}

void Node::publish(Member& member, imc::Message message, Instant expires) {
  const PeerSettings& sender = member.peer.settings();
  message.origin = {settings_.entity, sender.role == PeerRole::operator_ ? message.origin.role : imc::Role::onboard,
                    true};
  if (message.header.source != sender.id) {
    if (routes_.size() >= max_routes)
      std::erase_if(routes_, [&](const auto& route) { return now_ - route.second.second >= route_lifetime; });
    if (routes_.size() < max_routes) routes_[message.header.source] = {&member, now_};
  }
  hooks_.deliver(message);
  // What a relay has forwarded is forwarded again only to a direct peer, which bounds the number of hops.
  if (settings_.relays &&
      (message.header.source == sender.id || !member.relays || find(message.header.destination) != nullptr))
    pass_on(message, &member, expires);
}

void Node::tell_failures() {
  for (const auto& [message, why, may_have_arrived] : std::exchange(failures_, {})) {
    const imc::Header& header = message.header;
    if (message.body.as<imc::DeliveryFailure>() != nullptr || message.body.as<imc::LinkInterests>() != nullptr)
      continue;
    if (may_have_arrived && message.origin.is_local())
      hooks_.outlet.send(imc::MissingReceipt{message.body.id(), header.destination}, imc::Sending::back_to(header));
    hooks_.outlet.send(imc::DeliveryFailure{message.body.id(), header.time_s, header.destination, why},
                       imc::Sending::back_to(header));
    if (message.origin.role == imc::Role::operator_)
      hooks_.outlet.warn(fmt::format("{} has failed: {}", message.body.name(), why));
  }
}

Instant Node::poll() {
  if (std::exchange(have_interests_changed_, false))
    std::ranges::for_each(members_, [&](Member& member) { tell_interests(member); });
  // Round robin: the peer that uses the mesh's credit is polled last the next time.
  for (std::size_t turn = 0, first = first_in_turn_; turn < members_.size(); ++turn) {
    Member& member = members_[(first + turn) % members_.size()];
    if (member.due > now_) continue;
    const bool had_credit = context_.has_mesh_credit;
    member.due = member.peer.poll(now_);
    if (had_credit && !context_.has_mesh_credit) first_in_turn_ = (first + turn + 1) % members_.size();
    const bool is_up = member.peer.is_up();
    if (std::exchange(member.was_up, is_up) == is_up) continue;
    const std::string& name = member.peer.settings().name;
    is_up ? hooks_.outlet.info(fmt::format("the link to {} is up", name))
          : hooks_.outlet.warn(fmt::format("the link to {} is down", name));
  }
  tell_failures();
  next_poll_ = Instant::max();
  for (const Member& member : members_) next_poll_ = std::min(next_poll_, member.due);
  return next_poll_;
}

void Node::finish_spool_work(const Spool::Result& result) {
  if (result.problem.empty() && (result.count.boot != reports_.boot || result.count.salt != reports_.salt)) {
    reports_ = result.count;
    have_interests_changed_ = true;
    next_poll_ = now_;
  }
  spooler_.finish(result, now_);
}

std::string Node::override_rule(const std::string& peer_name, std::uint16_t type, const std::string& words) {
  Names known;
  std::string rule;
  for (Member& member : members_) {
    if (known.emplace_back(member.peer.settings().name) != peer_name && !peer_name.empty()) continue;
    poll_soon(member).peer.outbox().override_rule(type, words);
    const auto lines = member.peer.outbox().lines();
    const auto in_use = std::ranges::find(lines, type, &Outbox::Line::type);
    rule = (in_use != lines.end() ? in_use->rule : member.peer.outbox().rules().for_type(type, false)).text();
  }
  if (rule.empty()) throw InputError{"'{}' is none of the peers {}", one_line(peer_name), join(known)};
  return rule;
}

void Node::give_up() {
  for (Member& member : members_)
    member.peer.outbox().withdraw([](const imc::Message&) { return true; }, "the link's task has stopped");
  tell_failures();
}

void Node::note_crossing(Member& member, bool is_outgoing, std::uint16_t type, std::size_t bytes) {
  constexpr std::size_t max_types = 512;
  if (!is_outgoing && (member.received.size() < max_types || member.received.contains(type))) ++member.received[type];
  const Path* path = member.peer.channel().path_for(Carrier::udp);
  hooks_.on_crossed(
      {member.peer.settings().name, is_outgoing, type, bytes, path != nullptr ? path->pacer().bytes_per_s() : 0});
}

}  // namespace lutra::link
