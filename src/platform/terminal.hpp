#pragma once

#include <string_view>

namespace lutra::platform {

/// Writes a line to standard error, or drops it if that would wait: a stalled terminal must not stall a task.
void print_without_waiting(std::string_view line);

}  // namespace lutra::platform
