#pragma once

#include <filesystem>
#include <string_view>

#include "config/config.hpp"

namespace lutra {

/// The finding for a line such as "Current = 0,1; 0,3", which reads as the two numbers 0 and 1.
inline constexpr std::string_view decimal_commas_warning =
    "';' starts a comment, so the numbers after it are lost; write decimals with a point, and commas between numbers";

/// Merges a file in DUNE's .ini dialect, and all that it includes, into `config`. @throws InputError
void read_ini_file(Config& config, const std::filesystem::path& path);

/// The same for text that is already read. `path` names it in errors, and anchors its includes.
void read_ini_text(Config& config, std::string_view text, const std::filesystem::path& path);

/// Applies one `[Section] Key = value`, as `--set` takes it. @throws InputError
void apply_override(Config& config, std::string_view text, const Place& place = {"--set"});

}  // namespace lutra
