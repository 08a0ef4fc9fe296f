#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include <gdal.h>

#include "base/text.hpp"
#include "chart/shape.hpp"

/// @file GDAL's C interface, with its complaints turned into errors that name the file.

namespace lutra::import {

/// While it lives, it gathers what GDAL says about a source.
class GdalErrors {
public:
  GdalErrors(std::string source, Names& notes);
  GdalErrors(const GdalErrors&) = delete;
  GdalErrors& operator=(const GdalErrors&) = delete;
  ~GdalErrors() { CPLPopErrorHandler(); }

  /// @throws InputError if GDAL has reported a failure.
  void check() const;

  /// Whether GDAL has warned of a broken shape since this was last asked.
  bool take_shape_warning() { return std::exchange(has_shape_warning_, false); }

private:
  std::string source_;
  Names& notes_;
  Names failures_;
  int warnings_ = 0;
  bool has_shape_warning_ = false;
};

/// Bytes that GDAL can open by a path, for as long as this lives.
class MemoryFile {
public:
  MemoryFile(const std::string& name, std::string bytes);
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { VSIUnlink(path_.c_str()); }

  const std::string& path() const { return path_; }

private:
  std::string path_;
  std::string bytes_;
};

using Dataset = std::unique_ptr<void, void (*)(GDALDatasetH)>;

/// Null if that driver cannot read it.
Dataset open_dataset(const std::string& path, const char* driver, const Names& options = {});

/// One feature of a layer. Field names are taken in any letter case.
struct Row {
  OGRFeatureH handle;

  /// Empty if the field is missing or blank.
  std::string text(const std::string& field) const;

  /// Flat, and with curves made into straight pieces. Empty if it has none.
  chart::Shape shape() const;

  /// The third coordinate of each of its points, if it is made of points that have one.
  std::vector<double> heights() const;
};

void for_each_row(OGRLayerH layer, const std::function<void(Row)>& visit);

Names field_names(OGRLayerH layer);

}  // namespace lutra::import
