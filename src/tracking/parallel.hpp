#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

/// @file Long work on recordings: how it is spread over the cores, and how it tells of its progress.

namespace lutra::tracking {

/// Told what is being done, and the share of it that is done. It is called by one thread at a time, and may throw to
/// cancel the work.
using Progress = std::function<void(std::string_view work, double share)>;

/// Calls `job` with each index below `count`, and returns when all are done. It may run several at once, as
/// platform::Cores does; the results do not depend on that.
using ForEach = std::function<void(std::size_t count, const std::function<void(std::size_t)>& job)>;

/// The ForEach that uses only the caller's thread.
inline void one_by_one(std::size_t count, const std::function<void(std::size_t)>& job) {
  for (std::size_t index = 0; index < count; ++index) job(index);
}

}  // namespace lutra::tracking
