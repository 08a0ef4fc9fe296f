#pragma once

#include <map>

#include "base/time.hpp"
#include "mesh/signals.hpp"

namespace lutra::mesh {

/// Lets a group that is cut off from the gateway agree on which boat moves to restore contact, and where it goes.
///
/// It is a gossip protocol with no rounds and no votes:
///
/// 1. A node that is free to move makes a Claim. A node that has lost its next hop reports that place as a Gap.
/// 2. Every second or two, each node tells its neighbours the best claim and the best gap that it knows. These spread
///    one hop at a time until the whole group has the same two.
/// 3. The best claim is that of a boat already moving, then the highest merit, then the highest id. The order is total,
///    so all nodes pick the same one. The best gap is the one reported nearest to the gateway.
/// 4. Each claim and gap has a sequence number that only its origin raises. One that is not renewed expires, so if the
///    winner dies or gives up, the next best takes over.
///
/// The Healer sets off when its own claim has been the best for a while.
class Election {
public:
  /// A node's offer to be the one that moves.
  struct Claim {
    NodeId node = nobody;
    bool is_moving = false;
    std::uint16_t merit = 0;  ///< The highest wins.
  };

  /// Where a lost next hop was, as told by the node that used it.
  struct Gap {
    NodeId reporter = nobody;
    std::uint8_t hops = 0;  ///< The reporter's hops from the gateway before the loss.
    Position spot;
  };

  explicit Election(NodeId own_id) : own_id_{own_id} {}

  /// Returns the notice to send. Call it every second or two while cut off.
  Bytes speak(const std::optional<Claim>& own_claim, const std::optional<Gap>& own_gap, Instant now);

  /// @throws InputError
  void hear(ByteView notice, Instant now);

  /// The winning claim. A boat that is already moving beats any that is not.
  std::optional<Claim> best_claim(Instant now) const;
  std::optional<Gap> best_gap(Instant now) const;

  /// Whether another cut-off node has been heard lately.
  bool has_company(Instant now) const { return heard_at_ && now - *heard_at_ < 10s; }

private:
  template <class T>
  struct Rumour {
    T content;
    std::uint8_t sequence = 0;
    Instant renewed_at;
  };

  template <class T>
  using Rumours = std::map<NodeId, Rumour<T>>;

  template <class T>
  void note(Rumours<T>& rumours, NodeId origin, const Rumour<T>& rumour);

  NodeId own_id_;
  std::uint8_t sequence_ = 0;
  Rumours<Claim> claims_;
  Rumours<Gap> gaps_;
  std::optional<Instant> heard_at_;
};

}  // namespace lutra::mesh
