#pragma once

#include "link/keys.hpp"
#include "mesh/signals.hpp"

namespace lutra::mesh {

/// Signs and checks signals with the mesh's key.
///
/// Each node counts its signals from a random start. A frame holds only the count's low bits, but its tag covers all,
/// so it can be checked only by a neighbour that has had a fresh NeighbourHello, and only once.
class FrameAuthenticator {
public:
  FrameAuthenticator(NodeId own_id, std::uint64_t first_count) : own_id_{own_id}, count_{first_count} {}

  /// It accepts all of them. It signs with the oldest until it has seen a newer in use, so that keys can be rotated
  /// one node at a time.
  void set_keys(const link::Keys& keys);
  bool has_key() const { return !keys_.empty(); }

  Bytes sign(NodeId to, Signal signal);

  /// Who a frame says that it is from. @throws InputError
  static NodeId sender_of(ByteView frame);

  /// `count` is the sender's last, if known; any signal but a NeighbourHello needs it, and moves it on. @throws
  /// InputError
  std::optional<Signal> check(ByteView frame, std::uint64_t* count);

private:
  NodeId own_id_;
  std::uint64_t count_;
  link::Keys keys_;
  std::size_t key_in_use_ = 0;
};

}  // namespace lutra::mesh
