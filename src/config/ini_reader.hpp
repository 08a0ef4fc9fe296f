#pragma once

#include <filesystem>
#include <string_view>

#include "config/config.hpp"

namespace lutra {

/// Merges a file in DUNE's .ini dialect, and all that it includes, into `config`. @throws InputError
/// @param root where absolute includes start, for a file on another computer's disk.
void read_ini_file(Config& config, const std::filesystem::path& path, const std::filesystem::path& root = "/");

/// The same for text that is already read. `path` names it in errors, and anchors its includes.
void read_ini_text(Config& config, std::string_view text, const std::filesystem::path& path);

/// Applies one `[Section] Key = value`, as `--set` takes it. @throws InputError
void apply_override(Config& config, std::string_view text, const Place& place = {"--set"});

}  // namespace lutra
