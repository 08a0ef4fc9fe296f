#pragma once

#include <deque>
#include <map>
#include <unordered_set>

#include "base/time.hpp"
#include "mesh/frame.hpp"

namespace lutra::mesh {

/// Recognises duplicates among the last few thousand frames.
class DuplicateFilter {
public:
  /// Records the frame. Returns true unless it was recorded before.
  bool is_new(std::uint64_t identity);

private:
  std::unordered_set<std::uint64_t> seen_;
  std::deque<std::uint64_t> order_;
};

/// Reassembles packets from fragments that arrive in any order.
class Assembler {
public:
  /// Returns the whole packet if this fragment was the last one missing.
  std::optional<Packet> add(const Fragment& fragment, Instant now);

private:
  struct Partial {
    Instant begun_at;
    std::map<std::size_t, Bytes> parts;
    std::size_t count = 0;  // The number of fragments; 0 until the final one has arrived.
  };

  std::map<std::pair<NodeId, std::uint16_t>, Partial> partials_;
};

}  // namespace lutra::mesh
