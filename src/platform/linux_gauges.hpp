#pragma once

#include <filesystem>
#include <memory>

#include "runtime/monitoring_ports.hpp"

namespace lutra::platform {

/// Reads the kernel's counters. @param root holds `proc` and `sys`; only a test gives another.
std::shared_ptr<Gauges> make_linux_gauges(const std::filesystem::path& root = "/");

}  // namespace lutra::platform
