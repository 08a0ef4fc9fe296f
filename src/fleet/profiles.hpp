#pragma once

#include "fleet/fleet_file.hpp"

/// @file How each system's configuration follows from the fleet file.

namespace lutra::fleet {

/// Gives each system its id, configuration and peers. Of these layers, a later one wins: the configuration that it
/// starts from; what is derived; its calibration; `[Set all …]`; `[Set boats …]` or `[Set nodes …]`; its own `[Set …]`.
/// @throws InputError with a line for each mistake.
Fleet derive_profiles(FleetFile file);

/// The name of the section for that peer.
inline std::string peer_section(const std::string& name) { return "Link Peer " + name; }

/// The peer that a section is for; empty if it is another kind of section.
std::string peer_of(const Section& section);

/// Sets one key, and keeps its attributes.
void set_key(Config& config, std::string_view section, std::string_view key, std::string value, const Place& place);

/// A copy without the sections for which `is_unwanted` is true.
Config without_sections(const Config& config, const std::function<bool(const Section&)>& is_unwanted);

/// Whether the task of that section runs in that profile.
bool is_enabled_in(const Config& config, std::string_view section, std::string_view profile);

}  // namespace lutra::fleet
