#pragma once

#include <deque>
#include <memory>
#include <set>

#include "imc/msg/link_interests.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/link_status.hpp"
#include "imc/sending.hpp"
#include "link/spooler.hpp"

namespace lutra::link {

using Types = std::set<std::uint16_t>;

/// One system's end of all its links. It decides which message goes to which peer, and what a peer's may do.
class Node {
public:
  struct Settings {
    imc::SystemId id = imc::no_system;
    imc::EntityId entity = imc::no_entity;  ///< The origin of what it receives.
    Types offered;
    bool relays = false;  ///< Between peers, and for the consoles of other transports.
    Types relayed;        ///< What it passes between peers though it is for nobody in particular.
    std::set<imc::SystemId> fleet;
    std::vector<PeerSettings> peers;
  };

  /// A message that has crossed.
  struct Crossing {
    const std::string& peer;
    bool is_outgoing;
    std::uint16_t type;
    std::size_t bytes;
    double bytes_per_s;
  };

  struct Hooks {
    std::function<void(Wire, ByteView frame)> transmit;
    std::function<Bytes(std::size_t count)> secure_random;
    std::function<void(const imc::Message&)> deliver;  ///< To the bus, as it is.
    std::function<void(const Crossing&)> on_crossed;
    std::function<double()> wall_time_s;
    imc::Outlet outlet;
    std::function<void(Wire, ByteView frame, int priority)> transmit_by_mesh;  ///< With a priority from 0 to 3.
  };

  Node(Settings settings, Hooks hooks, Instant now);
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;

  /// Call it before each of the others.
  void set_time(Instant now) { now_ = now; }

  /// Peers count as in the settings.
  std::size_t peer_count() const { return members_.size(); }
  const PeerSettings& peer(std::size_t place) const { return members_.at(place).peer.settings(); }
  void set_keys(std::size_t place, Keys keys) { touch(members_.at(place)).peer.channel().set_keys(std::move(keys)); }
  void set_wire(std::size_t place, std::size_t dial, Wire wire) {
    touch(members_.at(place)).peer.channel().set_wire(dial, wire);
  }
  void lose_wire(Wire wire);

  /// The mesh takes one more frame of that size.
  void hear_mesh_credit(std::size_t bytes, imc::SystemId gateway);

  /// Whether a path that works runs over it.
  bool uses(Wire wire) const;

  /// The types that tasks here want to hear from other systems.
  void set_wanted(Types types);

  /// The types that offer() may have a use for, besides whatever is addressed to another system.
  std::vector<std::uint16_t> needed_types() const;

  /// It grows whenever needed_types() may have changed.
  std::uint64_t wants_heard() const { return wants_heard_; }

  /// A message from the bus.
  void offer(const imc::Message& message);
  void report(const CompactState& state);
  void receive(ByteView frame, Wire wire);

  /// Sends what is due. Returns when to call it again, unless something is called in between.
  Instant poll();
  Instant next_poll() const { return next_poll_; }

  Spooler& spooler() { return spooler_; }
  void finish_spool_work(const Spool::Result& result);

  /// For one peer by name, or all if it is empty. Returns the rule as it then is. @throws InputError
  std::string override_rule(const std::string& peer_name, std::uint16_t type, const std::string& words);

  /// Tells the senders of all that waits in memory that it will not be sent.
  void give_up();

  imc::LinkState state(std::size_t place) const;
  imc::LinkStatus status(const std::string& peer_name) const;

private:
  struct Member {
    Member(Node& node, PeerSettings settings, std::uint32_t place);

    Peer peer;
    Instant due;
    bool was_up = false;
    std::optional<Types> wants;  // Unknown until it has said.
    Types offers;
    bool relays = false;
    bool has_heard = false;  // Its offer.
    std::optional<imc::LinkInterests> told;
    std::optional<ReportCount> reports;
    std::deque<CompactState> unreported;
    std::map<std::uint16_t, std::uint64_t> received;
  };

  Member& touch(Member& member, Duration within = {});
  Member* find(imc::SystemId peer_id);
  Member* way_to(imc::SystemId system);
  void dispatch(ByteView frame, Wire wire);
  void transmit(Wire wire, ByteView frame, int priority);
  void report_to(Member& member);
  void hear_report(ByteView frame, Wire wire);
  void pass_on(const imc::Message& message, const Member* from, Instant expires);
  void enqueue(Member& member, const imc::Message& message, Instant expires);
  void admit(Member& member, const imc::Message& message, const Peer::Ticket& ticket);
  void publish(Member& member, imc::Message message, Instant expires);
  void hear(Member& member, const imc::LinkInterests& interests);
  void tell_interests(Member& member);
  void tell_failures();
  void note_crossing(Member& member, bool is_outgoing, std::uint16_t type, std::size_t bytes);

  Settings settings_;
  Hooks hooks_;
  Instant now_;
  Instant next_poll_;
  LinkContext station_;
  Spooler spooler_;
  std::deque<Member> members_;
  std::map<imc::SystemId, std::pair<Member*, Instant>> ways_;  // To systems behind peers, and when each was heard.
  std::size_t first_in_turn_ = 0;
  imc::SystemId mesh_gateway_ = imc::no_system;
  Types wanted_;
  std::uint64_t wants_heard_ = 0;
  bool have_interests_changed_ = true;
  ReportCount reports_;
  std::vector<std::pair<imc::Message, std::string>> failures_;
  std::uint64_t refused_bytes_ = 0;
};

}  // namespace lutra::link
