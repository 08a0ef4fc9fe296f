#pragma once

#include "setup/needs.hpp"
#include "setup/staged_disk.hpp"

/// @file What only a running computer shows, in /dev, /proc and /sys. No device is opened: that would arm a watchdog.

namespace lutra::setup {

/// Debian's sign that changes wait for a restart.
inline constexpr const char* restart_sign = "/run/reboot-required";

/// False for a card that is only mounted.
bool is_running(const StagedDisk& disk);

bool is_interface_up(const StagedDisk& disk, const std::string& name);

/// Whether this user may see which files other users' programs have open.
bool sees_open_files(const StagedDisk& disk);

/// The devices that are missing, down, closed to the user `lutra` or held by another program, and the other programs
/// that set the clock.
std::vector<Shortfall> inspect_running(const StagedDisk& disk, const Needs& needs);

}  // namespace lutra::setup
