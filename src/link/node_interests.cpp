// How a Node and its peers tell each other which types they offer and want.

#include "link/node.hpp"
#include "link/wire.hpp"

namespace lutra::link {
namespace {

// Releases after 0.1 add this to their offers. It is harmless there, since that type never reaches a bus.
constexpr std::uint16_t later_release_mark = imc::LinkInterests::message_id;

Bytes to_wire(const Types& types) {
  Bytes bytes;
  std::uint16_t last = 0;
  for (const std::uint16_t type : types) put_varying(bytes, type - std::exchange(last, type));
  return bytes;
}

Types from_wire(ByteView bytes) {
  Types types;
  std::uint16_t last = 0;
  for (Reader reader{bytes}; !reader.rest().empty();)
    types.insert(last += static_cast<std::uint16_t>(reader.varying()));
  return types;
}

}  // namespace

void Node::set_wanted(Types types) {
  if (types == wanted_) return;
  wanted_ = std::move(types);
  have_interests_changed_ = true;
  next_poll_ = now_;
}

std::vector<std::uint16_t> Node::needed_types() const {
  std::vector<std::uint16_t> types;
  for (const std::uint16_t type : settings_.offered) {
    const auto wants_it = [&](const Member& member) { return !member.wants || member.wants->contains(type); };
    if (std::ranges::any_of(members_, wants_it)) types.push_back(type);
  }
  return types;
}

void Node::hear(Member& member, const imc::LinkInterests& interests) {
  member.offers = from_wire(interests.offers);
  member.runs_first_release = member.offers.erase(later_release_mark) == 0;
  member.relays = interests.relays == imc::Boolean::true_ && member.peer.settings().role == PeerRole::operator_;
  // The peer sends its first LinkInterests before it knows what we offer. That list of wanted types is empty, and
  // obeying it would drop the messages queued for the peer.
  if (interests.is_answer == imc::Boolean::true_) {
    member.wants = from_wire(interests.wants);
    member.peer.outbox().release();
    member.peer.outbox().withdraw(
        [&](const imc::Message& message) {
          return !imc::is_one_system(message.header.destination) && !member.wants->contains(message.body.id());
        },
        "");
  }
  const ReportCount said{static_cast<std::uint64_t>(interests.salt), interests.boot, interests.next_report};
  const bool is_later = !member.reports || member.reports->salt != said.salt ||
                        std::pair{said.boot, said.next} > std::pair{member.reports->boot, member.reports->next};
  if (said.boot != 0 && is_later) member.reports = said;
  member.has_heard = true;
  report_to(member);
  ++wants_heard_;
  have_interests_changed_ = true;
}

void Node::tell_interests(Member& member) {
  const PeerSettings& peer = member.peer.settings();
  Types offers = settings_.offered;
  offers.insert(settings_.relayed.begin(), settings_.relayed.end());
  offers.insert(later_release_mark);
  Types wants = wanted_;
  wants.insert(peer.subscriptions.begin(), peer.subscriptions.end());
  for (const Member& other : members_) {
    for (const std::uint16_t type : settings_.relayed) {
      if (&other != &member && other.wants && other.wants->contains(type)) wants.insert(type);
    }
  }
  std::erase_if(wants,
                [&](std::uint16_t type) { return !member.offers.contains(type) || peer.role == PeerRole::read_only; });
  const auto boolean = [](bool value) { return value ? imc::Boolean::true_ : imc::Boolean::false_; };
  const imc::LinkInterests interests{to_wire(offers),
                                     to_wire(wants),
                                     boolean(member.has_heard),
                                     boolean(settings_.relays),
                                     static_cast<std::int64_t>(reports_.salt),
                                     reports_.boot,
                                     reports_.next};
  const auto& told = member.told;
  if (told && told->wants == interests.wants && told->is_answer == interests.is_answer && told->boot == interests.boot)
    return;
  member.told = interests;
  enqueue(member, {{hooks_.wall_time_s(), settings_.id, peer.id}, interests}, Instant::max());
}

}  // namespace lutra::link
