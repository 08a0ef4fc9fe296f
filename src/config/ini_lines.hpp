#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "config/config.hpp"

namespace lutra {

/// A heading or an assignment of an .ini file, as it was written.
struct IniLine {
  std::string section;
  std::string assignment;  ///< Such as "Key+ = value", with its continuation lines. Empty for a heading.
  Place place;
};

/// Reads a text and all that it includes, but merges nothing. It is for files whose assignments are carried out in
/// other configurations, where `Key+` and `$(Section, Key)` have their meaning.
/// @param findings gets what was odd, but no error. @throws InputError
std::vector<IniLine> read_ini_lines(std::string_view text, const std::filesystem::path& path,
                                    std::vector<Finding>& findings);

}  // namespace lutra
