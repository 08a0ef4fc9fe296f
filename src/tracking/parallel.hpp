#pragma once

#include <functional>
#include <string_view>

#include "base/for_each.hpp"

/// @file Long work on recordings: how it is spread over the cores, and how it tells of its progress.

namespace lutra::tracking {

/// Told what is being done, and the share of it that is done. It is called by one thread at a time, and may throw to
/// cancel the work.
using Progress = std::function<void(std::string_view work, double share)>;

}  // namespace lutra::tracking
