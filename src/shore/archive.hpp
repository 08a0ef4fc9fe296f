#pragma once

#include <filesystem>

#include "base/text.hpp"

/// @file The logs on the station's disk: its own, and those fetched from boats. A task must offload these calls.

namespace lutra::shore {

/// The newest logs under `root`, with their files and sizes.
std::string list_logs(const std::filesystem::path& root);

/// The data file of every log under `root`. Each vessel's come newest first.
std::vector<std::filesystem::path> find_data_files(const std::filesystem::path& root);

/// A day, a log or one of a log's files, from VESSEL/DAY[/LOG[/FILE]]. Nothing else under `root` is within reach.
/// @throws InputError
std::filesystem::path find_in_logs(const std::filesystem::path& root, const Names& path);

/// The last few thousand bytes of a file, from the start of a line. Empty if it is missing.
std::string last_lines(const std::filesystem::path& file);

}  // namespace lutra::shore
