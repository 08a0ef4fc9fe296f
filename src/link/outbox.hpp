#pragma once

#include <functional>
#include <list>
#include <map>
#include <tuple>

#include "link/chunks.hpp"
#include "link/envelope.hpp"

namespace lutra::link {

/// What has become of one type's messages to one peer.
struct Tally {
  std::uint64_t sent = 0;
  std::uint64_t replaced = 0;  ///< By a later of the same state.
  std::uint64_t dropped = 0;   ///< From a full queue.
  std::uint64_t expired = 0;
  std::uint64_t failed = 0;  ///< Reliable ones, for any reason.
};

/// The messages that wait for one peer. It decides which piece goes next, and sends again what is lost.
class Outbox {
public:
  struct Events {
    std::function<void(const imc::Message&, std::size_t bytes)> on_sent;  ///< Its last byte has left, the first time.
    std::function<void(const imc::Message&, const std::string& why)> on_failed;  ///< Only reliable ones.
    std::function<void(std::int64_t number)> on_unspooled;
  };

  /// What the frame that is being filled can take.
  struct Space {
    std::size_t bytes = 0;
    bool is_empty = true;
    bool only_urgent = false;
    std::array<bool, 2> carriers{true, true};  ///< Whose traffic may go in it.
    bool is_mesh = false;
    std::function<std::uint32_t(Instant)> peers_clock_ms;
  };

  struct Line {
    std::uint16_t type;
    SendRule rule;
    std::size_t waiting;
    Tally tally;
  };

  Outbox(imc::SystemId own_id, SendRules rules, Events events)
      : own_id_{own_id}, rules_{std::move(rules)}, events_{std::move(events)} {}

  const SendRule& rule_for(const imc::Message& message, Instant now) { return queue_for(message, now).rule; }

  /// @throws InputError
  void override_rule(std::uint16_t type, const std::string& words);
  const SendRules& rules() const { return rules_; }

  /// `expires` may only shorten its lifetime. One with a number from the spool has neither a lifetime nor a limit.
  void add(const imc::Message& message, Instant now, Instant expires = Instant::max(),
           std::optional<std::int64_t> spool_number = {});

  /// Until this is called, only what is addressed leaves: the rest waits to hear whether the peer wants it.
  void release() { is_released_ = true; }

  /// Adds the most pressing piece to `chunks`, if there is one that fits.
  std::optional<PieceSpan> take(const Space& space, Bytes& chunks, Instant now);

  /// Whether any message is on its way out but not yet wholly sent.
  bool has_unsent() const;

  void settle(const PieceSpan& piece, bool has_arrived, Instant now);
  void hear(const Receipt& receipt);

  /// Expires messages, and lets those that are due be repeated. Returns when to call it again.
  Instant review(Instant now);

  /// The peer has forgotten what it had received. What it may have obeyed is not sent again.
  void on_peer_restarted();

  /// Drops the messages that match. The senders of reliable ones are told `why`, unless it is empty.
  void withdraw(const std::function<bool(const imc::Message&)>& matches, const std::string& why);

  std::vector<Line> lines() const;
  std::uint64_t repeated_bytes() const { return repeated_bytes_; }

private:
  using StateKey = std::tuple<imc::SystemId, imc::SystemId, imc::EntityId, double>;

  struct Parcel {
    std::uint64_t id = 0;
    imc::Message message;
    std::optional<std::int64_t> spool_number;
    StateKey key;
    Instant not_before;
    Instant expires;
    Bytes bytes;  // Made when it starts to leave.
    bool wants_receipt = false;
    std::size_t sent_bytes = 0;
    std::vector<PieceSpan> lost;
    int pieces_under_way = 0;
    int repeats = 0;
    Instant repeat_at = Instant::max();

    bool has_left() const { return !bytes.empty() && sent_bytes == bytes.size(); }
  };
  using Parcels = std::list<Parcel>;

  struct Queue {
    SendRule rule;
    Parcels parcels;
    Instant last_sent_at;
    std::map<StateKey, Instant> next_allowed;
    Tally tally;
  };

  // The type, whether it is addressed, and whether it is a stop order.
  using QueueKey = std::tuple<std::uint16_t, bool, bool>;

  Queue& queue_for(const imc::Message& message, Instant now);
  SendRule rule_of(const QueueKey& key) const;
  void make_room(Queue& queue);
  static Parcels::iterator first_ready(Queue& queue, Instant now);
  bool start(Queue& queue, Parcels::iterator parcel);
  std::optional<PieceSpan> cut(Queue& queue, Parcels::iterator parcel, const Space& space, Bytes& chunks, Instant now);
  void note_sent(Queue& queue, Parcel& parcel, Instant now);
  Parcels::iterator remove(Queue& queue, Parcels::iterator parcel, const std::string& failure);

  imc::SystemId own_id_;
  SendRules rules_;
  Events events_;
  std::map<QueueKey, Queue> queues_;
  std::map<std::uint64_t, std::pair<Queue*, Parcels::iterator>> started_;
  bool is_released_ = false;
  std::uint64_t last_id_ = 0;
  std::uint64_t repeated_bytes_ = 0;
};

}  // namespace lutra::link
