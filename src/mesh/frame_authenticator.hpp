#pragma once

#include "link/keys.hpp"
#include "mesh/signals.hpp"

namespace lutra::mesh {

/// Signs and checks routing signals with the mesh's key, and protects them from replay.
///
/// Each node numbers its signals with a 64-bit count that starts at random. A frame carries only the low 16 bits, but
/// its tag covers the whole count. The receiver expands those bits to the next count above the last one that it
/// accepted. A replayed frame is thus expanded to the wrong count, and fails its tag. The whole count is learnt in the
/// handshake that Neighbourhood explains.
class FrameAuthenticator {
public:
  FrameAuthenticator(NodeId own_id, std::uint64_t first_count) : own_id_{own_id}, count_{first_count} {}

  /// Signals with any of these keys are accepted. It signs with the oldest until it has seen a newer one in use, so
  /// that keys can be rotated one node at a time.
  void set_keys(const link::Keys& keys);
  bool has_key() const { return !keys_.empty(); }

  Bytes sign(NodeId to, Signal signal);

  /// The sender that a frame claims, unchecked. @throws InputError
  static NodeId sender_of(ByteView frame);

  /// Returns the signal if its tag is right. `count` points to the sender's last accepted count, and is updated. If it
  /// is null, only a NeighbourHello can be checked. @throws InputError
  std::optional<Signal> check(ByteView frame, std::uint64_t* count);

private:
  NodeId own_id_;
  std::uint64_t count_;
  link::Keys keys_;
  std::size_t key_in_use_ = 0;
};

}  // namespace lutra::mesh
