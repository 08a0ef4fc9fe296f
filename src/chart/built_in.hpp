#pragma once

#include <filesystem>
#include <string_view>

namespace lutra::chart {

/// The name of the invented fjord at four times its length and width, for trials over 100 km².
inline constexpr std::string_view wide_fjord_name = "wide-fjord";

/// Whether that names a built-in chart, and not a file.
bool is_built_in(const std::filesystem::path& name);

}  // namespace lutra::chart
