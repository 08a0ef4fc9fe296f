#pragma once

#include <filesystem>

#include "chart/chart.hpp"

namespace lutra::chart {

/// The name that stands for the built-in chart wherever a chart file is asked for.
inline constexpr std::string_view fjord_name = "fjord";

/// It lies in the open ocean, so that no real boat can take it for its own waters.
inline constexpr Position fjord_origin = Position::from_degrees(65, 5);

/// An invented fjord of 5 by 3 km, with islands, shoals, rocks and a narrow sound.
Contents invented_fjord();

/// The file, or the built-in chart for its name. @throws InputError
Chart open_chart(const std::filesystem::path& file);

}  // namespace lutra::chart
