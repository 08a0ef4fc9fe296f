#pragma once

#include <string>
#include <vector>

#include "chart/depth_clues.hpp"
#include "chart/plane.hpp"

namespace lutra::chart {

/// The most soundings that the tables of one chart may hold.
inline constexpr std::size_t max_soundings = 1'000'000;

/// A table of soundings, in the file's own coordinates and units.
struct XyzTable {
  Points points;
  std::vector<double> values;          ///< One for each point. `clues` turns them into depths.
  DepthClues clues;                    ///< From its header, titles and comments.
  std::optional<double> point_unit_m;  ///< If the header names the unit of east and north.
};

/// Reads a table of east, north and depth. A header may give them in another order.
/// @param depth_column the name of the column to take; if empty, the one that is named like a depth.
/// @throws InputError naming the line.
XyzTable parse_xyz(std::string_view text, const std::string& file, const std::string& depth_column = {});

}  // namespace lutra::chart
