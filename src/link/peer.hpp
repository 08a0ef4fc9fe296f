#pragma once

#include <list>

#include "link/channel.hpp"
#include "link/inbox.hpp"
#include "link/outbox.hpp"

namespace lutra::link {

/// The exchange with one peer. It fills frames from the outbox when a path has room, and passes received segments to
/// the inbox.
class Peer {
public:
  /// Identifies a received message, so that its receipt can be sent later.
  struct Ticket {
    std::uint64_t incarnation = 0;
    std::uint64_t id = 0;
    bool wants_receipt = false;
    Instant expires = Instant::max();
    std::size_t bytes = 0;
    bool is_spooled = false;
  };

  struct Events {
    Outbox::Events outbox;
    std::function<void(const imc::Message&, const Ticket&)> on_arrived;  ///< Answer it with conclude().
    std::function<void()> on_restarted;                                  ///< Also called at the first session.
  };

  Peer(LinkContext& context, PeerSettings settings, std::uint32_t peer_index, Events events);
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;

  const PeerSettings& settings() const { return settings_; }
  Channel& channel() { return channel_; }
  const Channel& channel() const { return channel_; }
  Outbox& outbox() { return outbox_; }
  const Outbox& outbox() const { return outbox_; }
  bool is_up() const { return channel_.path_for(Carrier::udp) != nullptr; }

  /// Takes a data frame. @throws InputError
  void receive(ByteView frame, Wire wire, Instant now);

  /// Records what became of a received message, and queues its receipt if the sender asked for one.
  void conclude(const Ticket& ticket, Receipt::Verdict verdict);

  /// Sends all that may be sent now. Returns when to call it again, unless something happens sooner.
  Instant poll(Instant now);

  /// Whether the last poll() stopped because the mesh had no room.
  bool awaits_credit() const { return awaits_credit_; }

  /// Bytes on the wire. A retransmitted segment counts with its share of the frame's headers.
  std::uint64_t sent_bytes() const { return sent_bytes_; }
  std::uint64_t retransmitted_bytes() const { return retransmitted_bytes_; }

private:
  void begin_session(const Greeting& theirs);
  void hear_clock(std::uint32_t clock_ms);
  std::uint32_t peers_clock_ms(Instant time) const;
  void receive_segment(const Segment& segment);
  void on_frame_outcome(const FrameContents& contents, bool has_arrived);
  void send_urgent();
  bool send_frame(Path& path, bool only_urgent);
  void transmit(Path& path, ByteView chunks, FrameContents contents, bool needs_ack, int priority);
  Instant keep_alive(Path& path, Instant next_frame_at);

  LinkContext& context_;
  PeerSettings settings_;
  Events events_;
  Outbox outbox_;
  Channel channel_;
  Instant now_;
  bool awaits_credit_ = false;

  // One inbox for each recent incarnation of the peer, the newest first. The old ones are kept so that a late frame
  // from an old session cannot make us forget which orders were obeyed.
  std::list<std::pair<std::uint64_t, Inbox>> inboxes_;
  std::map<std::uint64_t, Receipt::Verdict> receipts_;

  // A reading of the peer's clock, and our time when it arrived. The peer's clock showed at least that much by then.
  std::optional<std::pair<std::uint32_t, Instant>> clock_;
  std::uint64_t sent_bytes_ = 0;
  std::uint64_t retransmitted_bytes_ = 0;
};

}  // namespace lutra::link
