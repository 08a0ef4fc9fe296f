#pragma once

#include <map>

#include "base/time.hpp"
#include "mesh/signals.hpp"

namespace lutra::mesh {

/// How a cut-off group agrees on one mover, and on where the chain broke.
///
/// Each node tells its neighbours the best claim and the best gap that it knows of. Both must be renewed by the node
/// that they come from, so those of one that dies or gives up fade by themselves.
class Election {
public:
  /// A node's offer to go.
  struct Claim {
    NodeId node = nobody;
    bool is_moving = false;
    std::uint16_t merit = 0;  ///< The highest goes.
  };

  /// Where a lost next hop was, as told by the node that used it.
  struct Gap {
    NodeId witness = nobody;
    std::uint8_t hops = 0;  ///< The witness's. The nearest to the gateway is believed.
    Position spot;
  };

  explicit Election(NodeId own_id) : own_id_{own_id} {}

  /// Returns the notice to send. Call it every second or two while cut off.
  Bytes speak(const std::optional<Claim>& own_claim, const std::optional<Gap>& own_gap, Instant now);

  /// @throws InputError
  void hear(ByteView notice, Instant now);

  /// One that is moving goes before any that is not.
  std::optional<Claim> best_claim(Instant now) const;
  std::optional<Gap> best_gap(Instant now) const;

  /// Whether another cut-off node has been heard lately.
  bool has_company(Instant now) const { return heard_at_ && now - *heard_at_ < 10s; }

private:
  template <class T>
  struct Rumour {
    T content;
    std::uint8_t beat = 0;
    Instant renewed_at;
  };

  template <class T>
  using Rumours = std::map<NodeId, Rumour<T>>;

  template <class T>
  void note(Rumours<T>& rumours, NodeId origin, const Rumour<T>& rumour);

  NodeId own_id_;
  std::uint8_t beat_ = 0;
  Rumours<Claim> claims_;
  Rumours<Gap> gaps_;
  std::optional<Instant> heard_at_;
};

}  // namespace lutra::mesh
