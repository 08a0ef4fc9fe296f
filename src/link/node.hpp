#pragma once

#include <deque>
#include <memory>
#include <set>

#include "imc/msg/link_carrier.hpp"
#include "imc/msg/link_interests.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/link_status.hpp"
#include "imc/sending.hpp"
#include "link/spooler.hpp"

namespace lutra::link {

using Types = std::set<std::uint16_t>;

/// One system's end of all its links. It decides which messages go to which peer, and what each peer may send.
class Node {
public:
  struct Settings {
    imc::SystemId id = imc::no_system;
    imc::EntityId entity = imc::no_entity;  ///< Becomes Origin::link of the messages that it receives.
    Types offered;
    bool relays = false;  ///< Whether it forwards between peers, and for the consoles of other transports.
    Types relayed;        ///< The types that it also forwards when they have no destination.
    std::set<imc::SystemId> fleet;
    std::vector<PeerSettings> peers;
  };

  /// A message that has been sent or received, for the traffic log.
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
    std::function<void(const imc::Message&)> deliver;  ///< Publishes on the bus with the header unchanged.
    std::function<void(const Crossing&)> on_crossed;
    std::function<double()> wall_time_s;
    imc::Outlet outlet;
    std::function<void(Wire, ByteView frame, int priority)> transmit_by_mesh;  ///< With a priority from 0 to 3.
  };

  Node(Settings settings, Hooks hooks, Instant now);
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;

  /// Call it before any other member.
  void set_time(Instant now) { now_ = now; }

  /// Peers are indexed in the order of the settings.
  std::size_t peer_count() const { return members_.size(); }
  const PeerSettings& peer(std::size_t index) const { return members_.at(index).peer.settings(); }
  void set_keys(std::size_t index, Keys keys) {
    poll_soon(members_.at(index)).peer.channel().set_keys(std::move(keys));
  }
  void set_wire(std::size_t index, std::size_t dial, Wire wire) {
    poll_soon(members_.at(index)).peer.channel().set_wire(dial, wire);
  }
  void lose_wire(Wire wire);

  /// The mesh has room for one more frame of up to `bytes`.
  void hear_mesh_credit(std::size_t bytes, imc::SystemId gateway);

  /// Whether a working path uses that address.
  bool uses(Wire wire) const;

  /// The types that tasks here want to hear from other systems.
  void set_wanted(Types types);

  /// The types that must be given to offer(), in addition to all that is addressed to another system.
  std::vector<std::uint16_t> needed_types() const;

  /// A counter that rises whenever needed_types() may have changed.
  std::uint64_t wants_heard() const { return wants_heard_; }

  /// Takes a message from the bus, and queues it for the peers that should get it.
  void offer(const imc::Message& message);
  void report(const CompactState& state);
  void receive(ByteView frame, Wire wire);

  /// Sends what is due. Returns when to call it again, unless something is called in between.
  Instant poll();
  Instant next_poll() const { return next_poll_; }

  Spooler& spooler() { return spooler_; }
  void finish_spool_work(const Spool::Result& result);

  /// Overrides a rule for the named peer, or for all if the name is empty. Returns the resulting rule. @throws
  /// InputError
  std::string override_rule(const std::string& peer_name, std::uint16_t type, const std::string& words);

  /// Drops every message that waits in memory, and tells the senders of the reliable ones.
  void give_up();

  /// Whether that peer runs release 0.1. False until it has been heard.
  bool runs_first_release(std::size_t index) const { return members_.at(index).runs_first_release; }

  imc::LinkState state(std::size_t index) const;
  imc::LinkCarrier carrier(std::size_t index) const;
  imc::LinkStatus status(const std::string& peer_name) const;

private:
  struct Member {
    Member(Node& node, PeerSettings settings, std::uint32_t index);

    Peer peer;
    Instant due;
    bool was_up = false;
    std::optional<Types> wants;  // Empty until the peer has said which types it wants.
    Types offers;
    bool relays = false;
    bool runs_first_release = false;
    bool has_heard = false;  // Whether its LinkInterests has arrived.
    std::optional<imc::LinkInterests> told;
    std::optional<ReportCount> reports;
    std::deque<CompactState> unreported;
    std::map<std::uint16_t, std::uint64_t> received;
  };

  Member& poll_soon(Member& member, Duration within = {});
  Member* find(imc::SystemId peer_id);
  Member* peer_for(imc::SystemId system);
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
  LinkContext context_;
  Spooler spooler_;
  std::deque<Member> members_;
  // For each system behind a peer: that peer, and when the system was last heard.
  std::map<imc::SystemId, std::pair<Member*, Instant>> routes_;
  std::size_t first_in_turn_ = 0;
  imc::SystemId mesh_gateway_ = imc::no_system;
  Types wanted_;
  std::uint64_t wants_heard_ = 0;
  bool have_interests_changed_ = true;
  ReportCount reports_;
  std::vector<std::tuple<imc::Message, std::string, bool>> failures_;  // As Outbox::Events::on_failed gives them.
  std::uint64_t refused_bytes_ = 0;
};

}  // namespace lutra::link
