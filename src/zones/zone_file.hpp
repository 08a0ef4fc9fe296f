#pragma once

#include <filesystem>

#include "config/config.hpp"
#include "zones/zones.hpp"

/// @file Zones as sections of an .ini file, in degrees:
///
///     [Operating Area]
///     Corners = 63.44,10.34, 63.46,10.34, 63.46,10.39
///
///     [Keep Out fish farm]
///     Corners = 63.451,10.361, 63.452,10.361, 63.452,10.363

namespace lutra::zones {

/// Whether a section of that name gives a zone, in any letter case.
bool is_zone_section(std::string_view name);

/// "Operating Area" or "Keep Out NAME".
std::string section_of(const Zone& zone);

/// Adds the zone of one such section. @throws InputError with the file and line.
void add_section(Zones& zones, const Section& section);

/// The zones among a configuration's sections. Its other sections are ignored. @throws InputError
Zones zones_in(const Config& config);

/// The .ini reader merges two sections of one name, and takes a semicolon between corners for a comment. Either would
/// change a zone without a word, so call this with the file that zones were read from. @throws InputError
void refuse_lost_corners(const std::filesystem::path& file);

/// Reads a file that holds nothing but zones, as `[General] Zones` names. @throws InputError
Zones read_zones(const std::filesystem::path& file);

/// The zones in the file that `[General] Zones` names; none if that key is empty. @throws InputError
Zones configured_zones(const Config& config);

/// The sections that read back as these zones.
std::string to_ini(const Zones& zones);

/// The zones as a KML document, for Neptus and other maps.
std::string to_kml(const Zones& zones);

}  // namespace lutra::zones
