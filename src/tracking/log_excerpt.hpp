#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "base/text.hpp"
#include "imc/frame.hpp"

/// @file The small part of a log that tracking needs, for this library's sources only.

namespace lutra::tracking {

/// A span of Unix time.
struct Spell {
  double from_s = 0;
  double to_s = 0;
};

/// Sorts them, and makes one of those that overlap.
void join_spells(std::vector<Spell>& spells);

/// What is kept of one log.
struct LogExcerpt {
  Bytes packets;  ///< The log's first, and those of detections, settings and names.
  std::map<imc::SystemId, std::vector<Spell>> under_way;  ///< When each boat ran its propellers.
  std::uint64_t damaged_bytes = 0;
  Names warnings;  ///< Apart from that of the damage.
};

/// Whether SettingsHistory learns from it.
bool is_of_settings(const imc::Frame& frame);

/// Reads one log's file. @param on_progress is called now and then, and may throw.
/// @throws InputError if it has far more than `most_detections`.
LogExcerpt excerpt_log(const std::filesystem::path& file, std::size_t most_detections,
                       const std::function<void()>& on_progress);

}  // namespace lutra::tracking
