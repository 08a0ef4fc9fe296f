#pragma once

#include <map>
#include <set>
#include <string>

#include "base/text.hpp"

namespace lutra::import {

/// The files that the command line names, or that lie in its folders and archives. Paths are GDAL's.
struct SourceFiles {
  std::set<std::string> cell_files;  ///< S-57 base cells and updates.
  std::set<std::string> catalogues;
  std::set<std::string> nearby_catalogues;  ///< They count only for the cells that were named.
  std::set<std::string> layer_files;        ///< Shapefiles, GeoPackage, GeoJSON, GML and FileGDB.
  std::set<std::string> xyz_files;
};

/// A cell that is named alone brings the updates and the catalogue that belong to it. @throws InputError
SourceFiles find_sources(const Names& paths);

/// Without the dot, in lower case.
std::string extension_of(const std::string& path);

/// Also from inside an archive. @throws InputError
std::string read_bytes(const std::string& path);

}  // namespace lutra::import
