#include "sources.hpp"

#include <filesystem>
#include <memory>

#include <cpl_string.h>
#include <cpl_vsi.h>

#include "base/error.hpp"

namespace lutra::import {
namespace {

namespace fs = std::filesystem;

bool is_catalogue(const fs::path& path) { return to_lower(path.filename().string()) == "catalog.031"; }

bool is_cell_file(const fs::path& path) {
  const std::string extension = extension_of(path);
  return extension.size() == 3 && extension.find_first_not_of("0123456789") == std::string::npos && !is_catalogue(path);
}

bool add_file(SourceFiles& files, const fs::path& path) {
  const std::string extension = extension_of(path);
  // A FileGDB is a folder of tables.
  if (extension == "gdbtable") return add_file(files, path.parent_path());
  const bool has_layers = contains(Names{"shp", "gpkg", "geojson", "json", "gml", "gdb"}, extension);
  std::set<std::string>* list = is_catalogue(path)   ? &files.catalogues
                                : is_cell_file(path) ? &files.cell_files
                                : has_layers         ? &files.layer_files
                                : extension == "xyz" ? &files.xyz_files
                                                     : nullptr;
  if (list != nullptr) list->insert(path.lexically_normal());
  return list != nullptr;
}

void add_folder(SourceFiles& files, const std::string& folder, const std::string& shown_as) {
  char** names = VSIReadDirRecursive(folder.c_str());
  bool holds_any = false;
  for (int i = 0; i < CSLCount(names); ++i) {
    const fs::path path = fs::path{folder} / names[i];
    const bool is_hidden = path.filename().string().starts_with('.');
    if (!is_hidden && extension_of(path) == "zip")
      add_folder(files, fmt::format("/vsizip/{{{}}}", path.string()), path);
    if (!is_hidden && (add_file(files, path) || extension_of(path) == "zip")) holds_any = true;
  }
  CSLDestroy(names);
  if (!holds_any)
    throw InputError{Place{shown_as}, "it holds no S-57 cell, shapefile, GeoPackage, GeoJSON, GML, FileGDB or .xyz"};
}

void add_updates_beside(SourceFiles& files, const fs::path& cell) {
  for (const fs::directory_entry& entry : fs::directory_iterator{cell.parent_path()}) {
    if (is_cell_file(entry) && to_lower(entry.path().stem().string()) == to_lower(cell.stem().string()))
      add_file(files, entry);
  }
  // An exchange set keeps a cell's files at most a few folders below its catalogue.
  fs::path folder = cell.parent_path();
  for (int level = 0; level < 5; ++level, folder = folder.parent_path()) {
    if (std::error_code ignored; fs::exists(folder / "CATALOG.031", ignored))
      files.nearby_catalogues.insert(folder / "CATALOG.031");
  }
}

}  // namespace

std::string extension_of(const std::string& path) {
  const std::string dotted = to_lower(fs::path{path}.extension().string());
  return dotted.empty() ? dotted : dotted.substr(1);
}

SourceFiles find_sources(const Names& paths) {
  SourceFiles files;
  for (const std::string& given : paths) {
    const fs::path path = fs::absolute(given);
    if (!fs::exists(path)) throw InputError{Place{given}, "there is no such file or folder"};
    if (fs::is_directory(path) || is_catalogue(path)) {
      add_folder(files, is_catalogue(path) ? path.parent_path() : path, given);
    } else if (extension_of(path) == "zip") {
      add_folder(files, fmt::format("/vsizip/{{{}}}", path.string()), given);
    } else if (contains(Names{"csv", "txt"}, extension_of(path))) {
      files.xyz_files.insert(path);
    } else if (!add_file(files, path)) {
      throw InputError{Place{given}, "it is none of .000, .shp, .gpkg, .geojson, .gml, .gdb, .xyz, .zip or a folder"};
    } else if (is_cell_file(path)) {
      add_updates_beside(files, path);
    }
  }
  return files;
}

std::string read_bytes(const std::string& path) {
  constexpr GIntBig max_bytes = 512 << 20;
  VSIStatBufL status;
  const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file{VSIFOpenL(path.c_str(), "rb"), VSIFCloseL};
  if (!file || VSIStatL(path.c_str(), &status) != 0) throw InputError{Place{path}, "it cannot be opened"};
  if (status.st_size > max_bytes) throw InputError{Place{path}, "it is larger than the limit of {} bytes", max_bytes};
  std::string bytes(status.st_size, '\0');
  if (VSIFReadL(bytes.data(), 1, bytes.size(), file.get()) != bytes.size())
    throw InputError{Place{path}, "it cannot be read to its end"};
  return bytes;
}

}  // namespace lutra::import
