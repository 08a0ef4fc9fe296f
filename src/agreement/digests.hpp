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

/// The section that marks a profile as made from a fleet file. A station's lists each boat's configuration digest.
inline constexpr std::string_view fleet_section = "Fleet Digests";

/// The start of the digest that the chart carries. @param file a path, a built-in chart's name, or empty.
/// @throws InputError
Digest chart_digest(const std::filesystem::path& file);

/// Of the rows as they were understood, so the file's separators, line ends and order of rows do not count.
Digest sheet_digest(const study::TagSheet& sheet);

/// Of the keys and values, without comments, order, or the values of passwords and tokens. A profile with the
/// fleet_section leaves out the shipped profiles that it builds on, since those come with the release.
Digest configuration_digest(const Config& config);

/// What a system would hold if it started now with that configuration. @throws InputError
Digests digests_of(const Config& config);

/// The same for the profile in a system's folder, with no saved parameters. @throws InputError
Digests digests_of_profile(const std::filesystem::path& file);

/// The fleet_section as text, to end a generated profile with.
/// @param configurations for a station, each other system's digest by name; for the others, empty.
std::string fleet_section_text(const std::map<std::string, Digest>& configurations = {});

/// What a station's fleet_section lists. @throws InputError
std::map<std::string, Digest> listed_configurations(const Config& config);

}  // namespace lutra::agreement
