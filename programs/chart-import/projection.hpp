#pragma once

#include <memory>
#include <optional>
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

  /// The unit of east and north. Empty for degrees.
  std::optional<double> unit_m() const { return unit_m_; }

  /// Its units in words, with those of its third axis and what that counts from, if it has one.
  const std::string& units() const { return units_; }

private:
  std::string source_;
  std::optional<double> unit_m_;
  std::string units_ = "degrees";
  std::shared_ptr<void> transformation_;
};

}  // namespace lutra::import
