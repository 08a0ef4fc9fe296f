#pragma once

#include "chart/assembly.hpp"
#include "layer_rule.hpp"

namespace lutra::import {

/// One sheet for each layer of a shapefile, GeoPackage, GeoJSON, GML or FileGDB. @throws InputError
std::vector<chart::Sheet> read_layers(const std::string& path, LayerOptions& options, Names& notes);

/// Reads an .xyz table. @throws InputError
chart::Sheet read_survey(const std::string& path, LayerOptions& options, Names& notes);

}  // namespace lutra::import
