#pragma once

#include <deque>
#include <map>
#include <unordered_set>

#include "base/time.hpp"
#include "mesh/frame.hpp"

namespace lutra::mesh {

/// Remembers the last few thousand frames.
class Repeats {
public:
  /// True the first time.
  bool is_new(std::uint64_t identity);

private:
  std::unordered_set<std::uint64_t> seen_;
  std::deque<std::uint64_t> order_;
};

/// Puts packets together from pieces that come in any order.
class Assembler {
public:
  /// The packet, if this piece was the last that it lacked.
  std::optional<Packet> add(const Fragment& piece, Instant now);

private:
  struct Partial {
    Instant begun_at;
    std::map<std::size_t, Bytes> parts;
    std::size_t count = 0;  // Unknown until the last has come.
  };

  std::map<std::pair<NodeId, std::uint16_t>, Partial> partials_;
};

}  // namespace lutra::mesh
