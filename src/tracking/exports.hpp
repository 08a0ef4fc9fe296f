#pragma once

#include <string>

#include "tracking/records.hpp"

/// @file Tracks and detections, for spreadsheets and maps. GeoJSON and GPX need records that have an origin.

namespace lutra::tracking {

/// `time`, then `x,y` or `lat,lon`, `sigma_m` and `receivers`; then `tag` and `depth_m` if the records have them.
std::string tracks_as_csv(const Records& records, const std::vector<Fix>& fixes);

/// A line for each tag, and a point for each fix.
std::string tracks_as_geojson(const Records& records, const std::vector<Fix>& fixes);

/// A track for each tag. A point's `ele` is its depth, below zero, and its `desc` has the sigma.
std::string tracks_as_gpx(const Records& records, const std::vector<Fix>& fixes);

/// One row for each arrival, in order of time. read_tables() reads it back.
std::string detections_as_csv(const Records& records);

/// A point where each arrival was heard.
std::string detections_as_geojson(const Records& records);

}  // namespace lutra::tracking
