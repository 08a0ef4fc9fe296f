#pragma once

#include "setup/staged_disk.hpp"

/// @file What systemd will do at the next start, read from and changed in its files alone, as `systemctl --root` does.

namespace lutra::setup {

/// Where the administrator's units and links are.
inline const std::string unit_folder = "/etc/systemd/system/";

/// Whether some other unit wants this one. It may be masked all the same.
bool is_enabled(const StagedDisk& disk, const std::string& unit);

bool is_masked(const StagedDisk& disk, const std::string& unit);

/// Keeps a unit from starting, also after an upgrade of its package. Returns whether that is a change.
bool mask(StagedDisk& disk, const std::string& unit);

/// A key of system.conf, after all its drop-in files; empty if none sets it.
std::string manager_setting(const StagedDisk& disk, std::string_view key);

/// The last value of `key` in lines of `key=value`, without quotes around it.
std::optional<std::string> last_value(const std::string& text, std::string_view key);

}  // namespace lutra::setup
