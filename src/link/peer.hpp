#pragma once

#include <list>

#include "link/channel.hpp"
#include "link/inbox.hpp"
#include "link/outbox.hpp"

namespace lutra::link {

/// The conversation with one peer: fills frames from the outbox when a path has room, and empties them into the inbox.
class Peer {
public:
  /// Names a message that has arrived, for its receipt.
  struct Ticket {
    std::uint64_t life = 0;
    std::uint64_t id = 0;
    bool wants_receipt = false;
    Instant expires = Instant::max();
    std::size_t bytes = 0;
    bool is_spooled = false;
  };

  struct Events {
    Outbox::Events outbox;
    std::function<void(const imc::Message&, const Ticket&)> on_arrived;  ///< Answer it with conclude().
    std::function<void()> on_restarted;                                  ///< Also at the first session.
  };

  Peer(LinkContext& station, PeerSettings settings, std::uint32_t place, Events events);
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;

  const PeerSettings& settings() const { return settings_; }
  Channel& channel() { return channel_; }
  const Channel& channel() const { return channel_; }
  Outbox& outbox() { return outbox_; }
  const Outbox& outbox() const { return outbox_; }
  bool is_up() const { return channel_.path_for(Carrier::udp) != nullptr; }

  /// A data frame. @throws InputError
  void receive(ByteView frame, Wire wire, Instant now);

  void conclude(const Ticket& ticket, Receipt::Verdict verdict);

  /// Sends all that may be sent now. Returns when to call it again, unless something happens sooner.
  Instant poll(Instant now);

  /// Whether the last poll() found the mesh full.
  bool awaits_credit() const { return awaits_credit_; }

  /// On the wire. A repeat counts with its share of its frame's headers.
  std::uint64_t sent_bytes() const { return sent_bytes_; }
  std::uint64_t repeated_bytes() const { return repeated_bytes_; }

private:
  void begin_session(const Greeting& theirs);
  void hear_clock(std::uint32_t clock_ms);
  std::uint32_t peers_clock_ms(Instant time) const;
  void take_in(const Piece& piece);
  void settle(const FrameContents& cargo, bool has_arrived);
  void send_urgent();
  bool send_frame(Path& path, bool only_urgent);
  void transmit(Path& path, ByteView chunks, FrameContents cargo, bool asks, int priority);
  Instant keep_alive(Path& path, Instant next_frame_at);

  LinkContext& station_;
  PeerSettings settings_;
  Events events_;
  Outbox outbox_;
  Channel channel_;
  Instant now_;
  bool awaits_credit_ = false;

  // The newest first. Earlier lives are kept, so that a stray old session cannot make us forget what was obeyed.
  std::list<std::pair<std::uint64_t, Inbox>> inboxes_;
  std::map<std::uint64_t, Receipt::Verdict> receipts_;

  // The peer's clock has shown at least this, at that time of ours.
  std::optional<std::pair<std::uint32_t, Instant>> clock_;
  std::uint64_t sent_bytes_ = 0;
  std::uint64_t repeated_bytes_ = 0;
};

}  // namespace lutra::link
