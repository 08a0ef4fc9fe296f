#pragma once

#include <filesystem>
#include <string>

#include "base/geodesy.hpp"

namespace lutra::fleet {

/// The text of a commented fleet.ini with a station and so many boats.
/// @param chart and `tag_sheet` are as the file is to name them. The second may be empty.
/// @param place what the examples of places lie round.
std::string new_fleet_text(int boats, const std::string& chart, const std::string& tag_sheet, Position place);

/// Writes such a file into the folder, with copies of the chart and the tag sheet. It replaces nothing.
/// @param chart a file, or the name of a built-in chart. @throws InputError
void write_new_fleet(const std::filesystem::path& folder, int boats, const std::filesystem::path& chart,
                     const std::filesystem::path& tag_sheet);

}  // namespace lutra::fleet
