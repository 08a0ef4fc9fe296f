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

/// Where a frame goes, or came from. Only the carrier's owner knows what the handle means.
struct Wire {
  Carrier carrier = Carrier::udp;
  std::uint64_t handle = 0;

  /// To a node of the mesh, by this system's own radio or else by that of a gateway among its peers.
  static Wire by_mesh(imc::SystemId node, imc::SystemId gateway = imc::no_system) {
    return {Carrier::mesh, std::uint64_t{gateway} << 16 | node};
  }
  imc::SystemId mesh_node() const { return static_cast<imc::SystemId>(handle); }
  imc::SystemId mesh_gateway() const { return static_cast<imc::SystemId>(handle >> 16); }
  bool is_own_mesh() const { return carrier == Carrier::mesh && mesh_gateway() == imc::no_system; }

  friend bool operator==(const Wire&, const Wire&) = default;
};

/// What a frame carried that must be sent again if it is lost.
struct FrameContents {
  std::vector<PieceSpan> pieces;
  std::vector<Receipt> receipts;
};

/// One way to a peer, in one session: numbers and acknowledges frames, paces them, and knows whether the way works.
class Path {
public:
  /// Told each frame's fate, once.
  using Settle = std::function<void(const FrameContents&, bool has_arrived)>;

  Path(Session session, Wire first_wire, Settle settle, Instant now);

  Session& session() { return session_; }
  const Session& session() const { return session_; }
  Pacer& pacer() { return pacer_; }
  const Pacer& pacer() const { return pacer_; }

  /// It follows the peer's newest frame, since a NAT may give it another address.
  Wire wire;

  bool is_up() const { return up_since_.has_value(); }
  Duration up_for(Instant now) const { return now - up_since_.value_or(now); }
  Duration silent_for(Instant now) const { return now - unanswered_since_.value_or(now); }
  Duration age(Instant now) const { return now - made_at_; }

  /// When the pacer allows a frame, and how long one would wait. Acknowledgements alone never hold a frame up, since
  /// nothing answers them that would correct the pacer.
  Instant next_frame_at() const {
    return flights_.empty() ? std::min(pacer_.next_frame_at(), asked_at_ + pacer_.round_trip())
                            : pacer_.next_frame_at();
  }
  Duration backlog(Instant now) const { return flights_.empty() ? Duration{} : pacer_.backlog(now); }

  /// How many bytes of chunks the next frame takes.
  std::size_t room(std::size_t mesh_packet_bytes, Instant now) const;

  /// The peer should hear at once, since it may have to answer another way now.
  void ping_soon() { asked_at_ = std::min(asked_at_, made_at_ - 1h); }

  /// Seals chunks, after an acknowledgement if one is owed. `asks` is whether the peer must acknowledge it.
  Bytes send(ByteView chunks, FrameContents cargo, bool asks, Instant now);

  /// A frame has been opened. `is_newest` is false for one that was overtaken.
  void on_frame(bool is_newest, bool asks, bool is_urgent, Instant now, std::uint32_t clock_ms);
  void on_ack(const Ack& ack, Instant now);

  /// Gives up on the frames that are overdue, and on the path if it has been silent for long.
  void check(Instant now);

  /// Tells that every frame under way is lost.
  void abandon();

  /// When an acknowledgement must go by itself, given when the next frame that could carry it goes.
  Instant ack_due(Instant next_frame_at) const;

  /// When a frame must go just to see that the path works, if nothing else has by then.
  Instant ping_due(Duration usual_period) const;
  Instant next_check() const;

  /// With the carrier's headers.
  std::size_t wire_bytes(std::size_t frame_bytes) const;

private:
  struct Flight {
    std::uint32_t number;
    Instant sent_at;
    FrameContents cargo;
  };

  // The mesh repeats frames itself, and holds them while it mends a route.
  Duration grace() const { return wire.carrier == Carrier::mesh ? 6s : 0s; }
  Duration timeout() const { return pacer_.timeout() + grace(); }
  Duration patience() const { return 2500ms + 3 * (pacer_.round_trip() + grace()); }
  Bytes owed_ack(Instant now) const;

  Session session_;
  Settle settle_;
  Pacer pacer_;
  std::deque<Flight> flights_;
  Instant made_at_;
  std::optional<Instant> up_since_;
  std::optional<Instant> unanswered_since_;
  Instant asked_at_;
  Instant answered_at_;

  int unacknowledged_ = 0;
  bool may_wait_ = false;
  Instant ack_due_ = Instant::max();
  Instant newest_at_;
  std::uint32_t newest_ms_ = 0;
};

}  // namespace lutra::link
