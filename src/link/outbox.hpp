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
  std::uint64_t replaced = 0;  ///< Replaced in the queue by a newer value of the same state.
  std::uint64_t dropped = 0;   ///< From a full queue.
  std::uint64_t expired = 0;
  std::uint64_t failed = 0;  ///< Reliable messages that were not delivered, for any reason.
};

/// The messages that wait for one peer. It chooses the next segment to send, and retransmits what is lost.
///
/// What is retransmitted depends on the message. Path explains how a loss is detected.
///
/// - An unreliable message that fits in one frame is sent once and forgotten.
/// - For a message that is reliable or split over several frames, each lost segment is retransmitted until the
///   message's lifetime ends.
/// - A reliable message stays here until its Receipt comes. If all its segments were acknowledged but no Receipt
///   follows within 5 s, it is retransmitted whole.
/// - An urgent message that fits in one frame is retransmitted on a timer, without waiting for news of a loss.
class Outbox {
public:
  struct Events {
    /// Called once, when the last byte is first sent.
    std::function<void(const imc::Message&, std::size_t bytes)> on_sent;
    /// Only for reliable messages.
    std::function<void(const imc::Message&, const std::string& why, bool may_have_arrived)> on_failed;
    std::function<void(std::int64_t number)> on_unspooled;
  };

  /// The room in the frame that is being filled, and what may go in it.
  struct Space {
    std::size_t bytes = 0;
    bool is_empty = true;
    bool only_urgent = false;
    std::array<bool, 2> carriers{true, true};  ///< By Carrier: whether the rules that prefer it use this path.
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

  /// Queues a message. `expires` can only shorten the rule's lifetime. A message with a `spool_number` is exempt from
  /// the rule's lifetime and queue length.
  void add(const imc::Message& message, Instant now, Instant expires = Instant::max(),
           std::optional<std::int64_t> spool_number = {});

  /// Until this is called, only addressed messages are sent. The rest wait until the peer has said which types it
  /// wants.
  void release() { is_released_ = true; }

  /// Appends the segment with the highest priority to `chunks`, if one fits.
  std::optional<SegmentSpan> next_segment(const Space& space, Bytes& chunks, Instant now);

  /// Whether any message has been sent only in part.
  bool has_unsent() const;

  /// Takes the outcome of a segment's frame, and queues the segment for retransmission if it was lost.
  void on_segment_outcome(const SegmentSpan& segment, bool has_arrived, Instant now);
  void hear(const Receipt& receipt);

  /// Drops expired messages, and queues the timed retransmissions that are due. Returns when to call it again.
  Instant review(Instant now);

  /// A restarted peer cannot detect duplicates. Messages that were wholly sent may have been obeyed, so they fail
  /// instead of being retransmitted. Partly sent and spooled ones start over.
  void on_peer_restarted();

  /// Drops the messages that match. The senders of reliable ones are told `why`, unless it is empty.
  void withdraw(const std::function<bool(const imc::Message&)>& matches, const std::string& why);

  std::vector<Line> lines() const;
  std::uint64_t retransmitted_bytes() const { return retransmitted_bytes_; }

private:
  using StateKey = std::tuple<imc::SystemId, imc::SystemId, imc::EntityId, double>;

  struct Pending {
    std::uint64_t id = 0;
    imc::Message message;
    std::optional<std::int64_t> spool_number;
    StateKey key;
    Instant not_before;
    Instant expires;
    Bytes bytes;  // The encoded message; empty until its first segment is sent.
    bool wants_receipt = false;
    std::size_t sent_bytes = 0;
    std::vector<SegmentSpan> to_retransmit;
    int segments_in_flight = 0;
    int urgent_copies = 0;
    Instant retransmit_at = Instant::max();

    bool has_left() const { return !bytes.empty() && sent_bytes == bytes.size(); }
  };
  using PendingList = std::list<Pending>;

  struct Queue {
    SendRule rule;
    PendingList messages;
    Instant last_sent_at;
    std::map<StateKey, Instant> next_allowed;
    Tally tally;
  };

  // The type, whether it is addressed, and whether it is a stop order.
  using QueueKey = std::tuple<std::uint16_t, bool, bool>;

  Queue& queue_for(const imc::Message& message, Instant now);
  SendRule rule_of(const QueueKey& key) const;
  void make_room(Queue& queue);
  static PendingList::iterator first_ready(Queue& queue, Instant now);
  bool start(Queue& queue, PendingList::iterator pending);
  std::optional<SegmentSpan> write_segment(Queue& queue, PendingList::iterator pending, const Space& space,
                                           Bytes& chunks, Instant now);
  void note_sent(Queue& queue, Pending& pending, Instant now);
  PendingList::iterator remove(Queue& queue, PendingList::iterator pending, const std::string& failure,
                               bool may_have_arrived = false);

  imc::SystemId own_id_;
  SendRules rules_;
  Events events_;
  std::map<QueueKey, Queue> queues_;
  std::map<std::uint64_t, std::pair<Queue*, PendingList::iterator>> started_;
  bool is_released_ = false;
  std::uint64_t last_id_ = 0;
  std::uint64_t retransmitted_bytes_ = 0;
};

}  // namespace lutra::link
