#pragma once

#include <list>

#include "mesh/routing.hpp"

namespace lutra::mesh {

/// The queue before the radio: signals first, then pieces by priority. It tries a frame until it is acknowledged, by
/// whichever next hop the routing gives at that moment. The radio cannot listen before it talks, so it leaves random
/// pauses.
class TransmitQueue {
public:
  struct Counts {
    std::uint32_t own = 0;
    std::uint32_t relayed = 0;
    std::uint32_t signals = 0;
    std::uint32_t dropped = 0;
  };

  using Transmit = std::function<void(NodeId to, ByteView frame)>;

  TransmitQueue(NodeContext& station, Neighbourhood& neighbours, Routing& routing, Transmit transmit)
      : station_{station}, neighbours_{neighbours}, routing_{routing}, transmit_{std::move(transmit)} {}

  void add(NodeId to, Signal signal, Duration spread);
  void add(Fragment piece, bool is_own);

  /// Sends a frame if it may. Returns when to call it again, unless something happens sooner.
  Instant poll();

  /// The radio has done with the last frame.
  void on_sent(bool is_acknowledged, int tries);

  /// The pieces that have waited for a route to their gateway for some time, and should try another.
  std::vector<Fragment> take_stranded();

  /// Whether its own pieces have left, apart from those that wait for a route.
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
    Instant routed_at;  // When it came, or last had a next hop.
    bool is_stranded = false;
    int failures = 0;
  };

  void queue_signals();
  void insert(Entry entry);
  void make_room();
  std::optional<NodeId> next_hop(Entry& entry);

  NodeContext& station_;
  Neighbourhood& neighbours_;
  Routing& routing_;
  Transmit transmit_;
  std::vector<Entry> said_;
  std::list<Entry> waiting_;
  std::optional<Entry> on_air_;
  std::map<NodeId, Instant> paused_until_;
  Instant quiet_until_;
  double crowding_ = 1;
  Counts counts_;
};

}  // namespace lutra::mesh
