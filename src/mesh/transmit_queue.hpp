#pragma once

#include <list>

#include "mesh/routing.hpp"

namespace lutra::mesh {

/// The queue in front of the radio: signals first, then fragments by priority and age.
///
/// How the mesh retransmits. Each hop is made reliable by itself; recovery from end to end is left to link::Path.
///
/// 1. The radio tries a unicast frame a few times, and on_sent() learns whether it was acknowledged.
/// 2. If not, the frame goes back into the queue, and that neighbour is left alone for a random time. The limit of that
///    time doubles with each failure, from 16 to 128 ms.
/// 3. poll() looks up the next hop anew for each retransmission. Once Neighbourhood has declared the neighbour lost, a
///    fragment therefore takes the new route.
/// 4. A fragment is dropped after 12 s in the queue, and a signal after 3 s. Broadcasts are never retransmitted.
/// 5. If only the acknowledgement was lost, the receiver's DuplicateFilter drops the second copy.
///
/// The radio cannot listen before it sends, so a random pause follows every frame.
class TransmitQueue {
public:
  struct Counts {
    std::uint32_t own = 0;
    std::uint32_t relayed = 0;
    std::uint32_t signals = 0;
    std::uint32_t dropped = 0;
  };

  using Transmit = std::function<void(NodeId to, ByteView frame)>;

  TransmitQueue(NodeContext& context, Neighbourhood& neighbours, Routing& routing, Transmit transmit)
      : context_{context}, neighbours_{neighbours}, routing_{routing}, transmit_{std::move(transmit)} {}

  void add(NodeId to, Signal signal, Duration spread);
  void add(Fragment fragment, bool is_own);

  /// Sends a frame if it may. Returns when to call it again, unless something happens sooner.
  Instant poll();

  /// Call it when the radio has finished with the last frame. One that was not acknowledged is queued for
  /// retransmission.
  void on_sent(bool is_acknowledged, int tries);

  /// Readdresses the fragments whose gateway has been unreachable for a while to the gateway now in use. If that is
  /// this node, it removes and returns them.
  std::vector<Fragment> take_stranded();

  /// Whether all of this node's own fragments have been sent, apart from those that wait for a route.
  bool has_room() const;

  const Counts& counts() const { return counts_; }

private:
  struct Entry {
    std::variant<Signal, Fragment> content;
    int rank = 0;
    NodeId to = nobody;
    Instant not_before;
    Instant expires;
    bool is_own = false;
    Instant routed_at;  // When it was queued, or last had a next hop.
    bool is_stranded = false;
    int failures = 0;
  };

  void queue_signals();
  void insert(Entry entry);
  void make_room();
  std::optional<NodeId> next_hop(Entry& entry);

  NodeContext& context_;
  Neighbourhood& neighbours_;
  Routing& routing_;
  Transmit transmit_;
  std::vector<Entry> new_signals_;
  std::list<Entry> waiting_;
  std::optional<Entry> on_air_;
  std::map<NodeId, Instant> paused_until_;
  Instant quiet_until_;
  double backoff_ = 1;
  Counts counts_;
};

}  // namespace lutra::mesh
