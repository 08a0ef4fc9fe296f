#pragma once

#include "command_line.hpp"
#include "fleet/fleet.hpp"

/// @file The subcommands of `lutra fleet`.

namespace lutra::cli {

/// Declares `lutra fleet` with its subcommands.
void declare_fleet_commands(const Command& program);

/// Adds `push` and `receive` to that group.
void declare_push_commands(const Command& group);

/// Adds the argument DIR.
void add_fleet_folder(const Command& command, std::string& folder);

/// All that `lutra fleet check` finds: in each system's tasks, and across the systems. The errors come last.
std::vector<Finding> fleet_findings(const fleet::Fleet& fleet);

/// Reads and checks a fleet, and prints its warnings to standard error. @throws InputError with its errors.
fleet::Fleet checked_fleet(const std::string& folder);

/// Writes the boats' definitions and parameters into `DIR/neptus`.
void renew_neptus_folder(const fleet::Fleet& fleet);

int fleet_init(const std::string& folder, int boats, const std::string& chart, const std::string& tag_sheet);
int fleet_check(const std::string& folder, const std::string& printed_system);
int fleet_export(const std::string& folder, const std::string& system, const std::string& out);
int fleet_neptus(const std::string& folder, const std::string& out);
int fleet_run(const std::string& folder, int port, std::uint64_t seed);

}  // namespace lutra::cli
