#pragma once

#include <optional>

#include "chart/feature.hpp"
#include "gdal_io.hpp"

/// @file What the object classes and attributes of S-57 mean to a small boat. Class names are in upper case.

namespace lutra::import {

/// What an object is to a boat, if it is anything. Its shape is left empty.
std::optional<chart::Feature> feature_of(const std::string& object_class, Row row);

/// Whether the class is usually on land, and matters only where it stands in the water.
bool belongs_ashore(const std::string& object_class);

/// Whether a rule keeps boats out of the object's area.
bool is_closed(const std::string& object_class, Row row);

}  // namespace lutra::import
