#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "link/chunks.hpp"
#include "link/pacer.hpp"
#include "link/send_rule.hpp"
#include "link/session.hpp"

namespace lutra::link {

/// The address that a frame goes to or came from. `handle` stands for a socket address, a TCP connection or a mesh
/// node, and only the owner of that carrier can interpret it.
struct Wire {
  Carrier carrier = Carrier::udp;
  std::uint64_t handle = 0;

  /// The address of a mesh node. It is reached by this system's own radio or, if `gateway` is given, by that peer's.
  static Wire by_mesh(imc::SystemId node, imc::SystemId gateway = imc::no_system) {
    return {Carrier::mesh, std::uint64_t{gateway} << 16 | node};
  }
  imc::SystemId mesh_node() const { return static_cast<imc::SystemId>(handle); }
  imc::SystemId mesh_gateway() const { return static_cast<imc::SystemId>(handle >> 16); }
  bool is_own_mesh() const { return carrier == Carrier::mesh && mesh_gateway() == imc::no_system; }

  friend bool operator==(const Wire&, const Wire&) = default;
};

/// What a frame carried that must be retransmitted if the frame is lost.
struct FrameContents {
  std::vector<SegmentSpan> segments;
  std::vector<Receipt> receipts;
};

/// One route to a peer, in one session. It acknowledges and paces frames, detects lost ones, and knows whether the
/// route works.
///
/// How the link retransmits. A frame is never sent twice. Instead, what it carried goes again in a new frame:
///
/// 1. send() remembers the FrameContents of each frame that needs an acknowledgement.
/// 2. An Ack names the highest frame received, and which of the 64 before it are missing. on_ack() declares those lost.
///    If no Ack comes, check() declares the frames lost after the retransmission timeout.
/// 3. Peer::on_frame_outcome() queues the lost frame's receipts again, and gives its segments to
///    Outbox::on_segment_outcome(), which queues those that are worth retransmitting.
/// 4. Outbox::next_segment() puts them into the next frame, which may take another path.
/// 5. The receiver's Inbox drops whatever arrives twice.
class Path {
public:
  /// Called once for each frame that needs an acknowledgement, when it is known to have arrived or is declared lost.
  using OnOutcome = std::function<void(const FrameContents&, bool has_arrived)>;

  Path(Session session, Wire first_wire, OnOutcome on_outcome, Instant now);

  Session& session() { return session_; }
  const Session& session() const { return session_; }
  Pacer& pacer() { return pacer_; }
  const Pacer& pacer() const { return pacer_; }

  /// Where frames are sent. The end that answered the call updates it from the newest frame, since a NAT may change the
  /// caller's address.
  Wire wire;

  bool is_up() const { return up_since_.has_value(); }
  Duration up_for(Instant now) const { return now - up_since_.value_or(now); }
  Duration silent_for(Instant now) const { return now - unanswered_since_.value_or(now); }
  Duration age(Instant now) const { return now - made_at_; }

  /// When the pacer allows the next frame, and (below) how long one would queue. Frames that hold only an Ack are never
  /// acknowledged, so the pacer cannot correct its model for them. With nothing else in flight they are therefore not
  /// allowed to hold up sending.
  Instant next_frame_at() const {
    return in_flight_.empty() ? std::min(pacer_.next_frame_at(), ack_requested_at_ + pacer_.round_trip())
                              : pacer_.next_frame_at();
  }
  Duration backlog(Instant now) const { return in_flight_.empty() ? Duration{} : pacer_.backlog(now); }

  /// How many bytes of chunks fit in the next frame.
  std::size_t room(std::size_t mesh_packet_bytes, Instant now) const;

  /// Makes a keep-alive due now, so that the peer learns of a new address at once.
  void ping_soon() { ack_requested_at_ = std::min(ack_requested_at_, made_at_ - 1h); }

  /// Returns an encrypted frame with `chunks`, preceded by an Ack if one is owed.
  Bytes send(ByteView chunks, FrameContents contents, bool needs_ack, Instant now);

  /// Notes a received frame, and plans its acknowledgement. `is_newest` is false if it came out of order.
  void on_frame(bool is_newest, bool needs_ack, bool is_urgent, Instant now, std::uint32_t clock_ms);
  /// Declares each frame up to `ack.highest` arrived or lost.
  void on_ack(const Ack& ack, Instant now);

  /// Declares frames lost after the retransmission timeout, and the path down after a long silence.
  void check(Instant now);

  /// Declares every frame in flight lost.
  void abandon();

  /// When an Ack must be sent in a frame of its own. It may wait a little for the data frame at `next_frame_at`.
  Instant ack_due(Instant next_frame_at) const;

  /// When a keep-alive must be sent to test the path, unless another frame is sent first.
  Instant ping_due(Duration usual_period) const;
  Instant next_check() const;

  /// The size of a frame with the carrier's headers.
  std::size_t wire_bytes(std::size_t frame_bytes) const;

private:
  struct SentFrame {
    std::uint32_t number;
    Instant sent_at;
    FrameContents contents;
  };

  // Extra time for the mesh, which retransmits on each hop and holds frames while it repairs a route.
  Duration mesh_allowance() const { return wire.carrier == Carrier::mesh ? 6s : 0s; }
  Duration timeout() const { return pacer_.timeout() + mesh_allowance(); }
  Duration down_timeout() const { return 2500ms + 3 * (pacer_.round_trip() + mesh_allowance()); }
  Bytes owed_ack(Instant now) const;

  Session session_;
  OnOutcome on_outcome_;
  Pacer pacer_;
  std::deque<SentFrame> in_flight_;
  Instant made_at_;
  std::optional<Instant> up_since_;
  std::optional<Instant> unanswered_since_;
  Instant ack_requested_at_ = made_at_ - 1h;  // Long ago, so that the first keep-alive is due at once.
  Instant answered_at_;

  int unacknowledged_ = 0;
  bool may_wait_ = false;
  Instant ack_due_ = Instant::max();
  Instant newest_at_;
  std::uint32_t newest_ms_ = 0;
};

}  // namespace lutra::link
