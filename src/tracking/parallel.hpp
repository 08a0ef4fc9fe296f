#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

/// @file Long work on recordings: how it is spread over the cores, and how it tells of its progress.

namespace lutra::tracking {

/// Told what is being done, and the share of it that is done. It is called by one thread at a time, and may throw to
/// cancel the work.
using Progress = std::function<void(std::string_view work, double share)>;

/// Calls `job` with each index below `count`, on that many threads, or on one for each core if it is zero. The jobs
/// begin in order. If one throws, no more begin, and the exception is thrown here.
void for_each_index(std::size_t count, unsigned threads, const std::function<void(std::size_t)>& job);

}  // namespace lutra::tracking
