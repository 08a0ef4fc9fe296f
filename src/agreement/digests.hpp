#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

#include "config/config.hpp"

/// @file Short digests of what a system works from. They follow the meaning of a file, not its bytes, and are the same
/// in every release. They find mistakes, and prove nothing against a forger. docs/operator/agreement.md says more.

namespace lutra::study {
class TagSheet;
}

namespace lutra::agreement {

/// The first 32 bits of a SHA-256. It is 0 only for something that a system has none of.
using Digest = std::uint32_t;

/// Eight hex digits, or "none".
std::string digest_text(Digest digest);

/// Those of one system.
struct Digests {
  Digest chart = 0;
  Digest sheet = 0;
  Digest zones = 0;
  Digest configuration = 0;

  friend bool operator==(const Digests&, const Digests&) = default;
};

/// The section in which a station's profile lists the configuration digests of the other systems of its fleet.
inline constexpr std::string_view fleet_section = "Fleet Digests";

/// The start of the digest that the chart carries. @param file a path, a built-in chart's name, or empty.
/// @throws InputError
Digest chart_digest(const std::filesystem::path& file);

/// Of the rows as they were understood, so the file's separators, line ends and order of rows do not count.
Digest sheet_digest(const study::TagSheet& sheet);

/// @param hex as Zones::digest() gives it.
Digest zones_digest(std::string_view hex);

/// Of the keys and values, without comments, order, or the values of passwords and tokens.
Digest configuration_digest(const Config& config);

/// What a system would hold if it started now with that configuration. @throws InputError
Digests digests_of(const Config& config);

/// The same for the profile in a system's folder, with no saved parameters. @throws InputError
Digests digests_of_profile(const std::filesystem::path& file);

/// Adds a system to the fleet_section of a station's configuration.
void list_configuration(Config& station, const std::string& system, Digest digest);

/// What a station's fleet_section lists. @throws InputError
std::map<std::string, Digest> listed_configurations(const Config& config);

}  // namespace lutra::agreement
