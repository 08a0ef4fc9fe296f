#pragma once

#include <memory>
#include <string>

#include <ogr_srs_api.h>

#include "chart/shape.hpp"

namespace lutra::import {

/// Turns a source's coordinates, east first, into degrees of WGS 84.
class Projection {
public:
  /// @param own the source's, or null; @param fallback that of --crs, or empty. @throws InputError if there is neither.
  Projection(std::string source, OGRSpatialReferenceH own, const std::string& fallback);

  /// @throws InputError if a corner is not on the Earth.
  chart::Shape to_degrees(const chart::Shape& shape) const;

private:
  std::string source_;
  bool is_in_degrees_ = false;
  std::shared_ptr<void> transformation_;
};

}  // namespace lutra::import
