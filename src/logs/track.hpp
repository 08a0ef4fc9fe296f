#pragma once

#include "logs/export.hpp"

namespace lutra::logs {

enum class TrackFormat { geojson, gpx };

/// Writes each system's EstimatedState as a line, with a point at most every `interval_s`. A system with none gets
/// the line of its GpsFix. Returns how many points there were.
std::uint64_t export_track(const std::filesystem::path& path, TrackFormat format, double interval_s,
                           const TextSink& out, Names& warnings);

}  // namespace lutra::logs
