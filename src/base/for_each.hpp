#pragma once

#include <cstddef>
#include <functional>

/// @file How a plain library spreads long work over the cores, without knowing of threads.

namespace lutra {

/// Calls `job` with each index below `count`, and returns when all are done. It may run several at once, as
/// platform::Cores does; the results do not depend on that.
using ForEach = std::function<void(std::size_t count, const std::function<void(std::size_t)>& job)>;

/// The ForEach that uses only the caller's thread.
inline void one_by_one(std::size_t count, const std::function<void(std::size_t)>& job) {
  for (std::size_t index = 0; index < count; ++index) job(index);
}

}  // namespace lutra
