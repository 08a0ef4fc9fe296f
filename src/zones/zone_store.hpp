#pragma once

#include <filesystem>

#include "base/text.hpp"
#include "zones/zones.hpp"

/// @file The zones that an operator has sent, as a system stores them, and how they combine with its configured ones.

namespace lutra::zones {

/// The name of the file in a system's db folder.
inline constexpr std::string_view stored_file_name = "Zones.ini";

/// The zones that an operator has sent.
struct SentZones {
  Zones zones;
  std::uint32_t sent_at_s = 0;  ///< Unix time. Later zones replace earlier ones.
  std::string author;
  std::string configured_digest;  ///< Of the system's configured zones when these arrived.
  Names added;                    ///< The sections of those that were not among the configured ones.

  /// For zones that arrive now, on a system with those configured zones.
  static SentZones of(Zones zones, std::uint32_t sent_at_s, std::string_view author, const Zones& configured);

  /// The zones in force. The newer change wins: these replace the configured zones, until those are changed. Then the
  /// configured zones hold again, together with each zone that was added to them.
  /// @throws InputError if together they pass a limit.
  Zones in_force(const Zones& configured) const;
};

/// Reads the text of a stored file. @throws NewerFormat, and InputError if it is damaged.
SentZones parse_sent_zones(std::string_view text, const std::filesystem::path& file);

/// Replaces the file durably. @throws Error, also if the file there is of a newer format.
void write_sent_zones(const std::filesystem::path& file, const SentZones& sent);

/// What a system finds when it starts.
struct StoredZones {
  std::optional<SentZones> sent;  ///< Its `zones` are those in force. Empty if none were sent, or they are lost.
  std::string loss;               ///< Why they are lost.
  bool has_new_configuration = false;
};

/// Loads the file, and brings it up to date with the configured zones. A damaged file is set aside. An empty one takes
/// its place, so that the next start too knows that there were zones.
StoredZones load_sent_zones(const std::filesystem::path& file, const Zones& configured);

/// The zones that a system would have if it started now. It changes no file. @throws InputError
Zones zones_in_force(const Zones& configured, const std::filesystem::path& db_folder);

}  // namespace lutra::zones
