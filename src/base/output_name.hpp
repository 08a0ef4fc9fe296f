#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/text.hpp"

/// @file What a command writes is what its name says, or it is refused.

namespace lutra {

/// A format that a command can write.
struct OutputFormat {
  std::string name;
  Names extensions;  ///< In lower case, with the dot. The first is the usual one.
};

/// The name of the format to write: the one asked for, or else the one that the extension says, or else the first.
/// A path that is empty, or whose extension says nothing, such as ".txt", takes any.
/// @throws InputError if the extension says another format.
std::string choose_format(const std::filesystem::path& path, const std::vector<OutputFormat>& formats,
                          std::string_view asked = {});

/// @throws InputError if a folder that is to be made is named as a file of data.
void require_folder_name(const std::filesystem::path& path);

}  // namespace lutra
