#pragma once

#include <cstddef>
#include <functional>

namespace lutra::platform {

/// Spreads jobs over threads.
struct Cores {
  unsigned threads = 0;  ///< Zero is one for each core.

  /// Calls `job` with each index below `count`, and waits for all. The jobs begin in order. If one throws, no more
  /// begin, and the exception is thrown here.
  void operator()(std::size_t count, const std::function<void(std::size_t)>& job) const;
};

}  // namespace lutra::platform
