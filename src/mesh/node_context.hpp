#pragma once

#include <functional>

#include "base/random.hpp"
#include "base/time.hpp"
#include "mesh/signals.hpp"

namespace lutra::mesh {

/// What the parts of one node share.
struct NodeContext {
  NodeId id = nobody;
  Instant now;
  Random random;  ///< For timing only.
  std::function<std::uint64_t()> secure_random;

  /// Queues a signal, to leave at a random time within `spread`.
  std::function<void(NodeId to, Signal signal, Duration spread)> send_signal;

  /// Sends a beacon soon, because the adverts have changed.
  std::function<void()> trigger_beacon;

  bool is_gateway = false;  ///< True only while its link to the shore works.

  Instant between(Duration least, Duration most) {
    return now + from_seconds(random.uniform(to_seconds(least), to_seconds(most)));
  }
};

}  // namespace lutra::mesh
