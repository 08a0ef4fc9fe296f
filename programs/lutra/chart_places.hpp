#pragma once

#include "chart/chart.hpp"
#include "imc/json.hpp"

namespace lutra::cli {

/// Reads "LAT,LON". @throws InputError naming the flag.
chart::Point point_of(const chart::Chart& chart, const char* flag, const std::string& text);

/// As GeoJSON writes a line, to a millimetre.
imc::Json coordinates_of(const chart::Points& points, const chart::Plane& plane);

}  // namespace lutra::cli
