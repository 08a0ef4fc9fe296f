#pragma once

#include <string>
#include <vector>

#include "chart/survey.hpp"

namespace lutra::chart {

/// Reads a table of east, north and depth, in the file's own coordinates. A header may give them in another order.
/// @throws InputError naming the line.
std::vector<Sounding> parse_xyz(std::string_view text, const std::string& file);

}  // namespace lutra::chart
