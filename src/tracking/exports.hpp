#pragma once

#include <string>

#include "tracking/study_tracks.hpp"

/// @file Tracks and detections, for spreadsheets and maps. GeoJSON and GPX need records that have an origin.

namespace lutra::tracking {

/// Receives the text in pieces, since a whole season would not fit in memory.
using Writer = std::function<void(std::string_view)>;

/// For each tag, its row of the tag sheet, or else of the sheet that the boats logged, or null.
std::vector<const study::TagRow*> rows_of_tags(const StudyTracks& tracks);

/// `time`, then `x,y` or `lat,lon`, `sigma_m` and `receivers`; then `tag`, `depth_m` and the fish's `name`, where
/// known.
void write_tracks_as_csv(const StudyTracks& tracks, const Writer& write);

/// A line for each tag, and a point for each fix.
void write_tracks_as_geojson(const StudyTracks& tracks, const Writer& write);

/// A track for each tag, with the fish's name if it has one. A point's `ele` is its depth, below zero, and its `desc`
/// has the sigma.
void write_tracks_as_gpx(const StudyTracks& tracks, const Writer& write);

/// A point where each detection was heard. The table must be in degrees.
/// @param tags only these, if there are any.
void write_detections_as_geojson(const study::DetectionTable& table, const Names& tags, const Writer& write);

}  // namespace lutra::tracking
