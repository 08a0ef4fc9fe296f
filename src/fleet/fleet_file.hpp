#pragma once

#include <map>

#include "fleet/fleet.hpp"
#include "link/settings.hpp"

/// @file What fleet.ini says, before anything is derived from it.

namespace lutra::fleet {

/// One assignment under `[Set TARGET SECTION]`.
struct Override {
  std::string target;  ///< all, boats, nodes or a system's name.
  std::string section;
  std::string assignment;  ///< Empty for the heading itself.
  Place place;

  /// The key, without an operator or attributes.
  std::string key() const;
};

struct FleetFile {
  Fleet fleet;  ///< Its systems have neither configurations nor peers yet, and ids only where the file gives them.
  std::map<std::string, std::filesystem::path> bases;  ///< The configuration that each system starts from.
  std::vector<Override> overrides;
  bool has_mesh = false;
  Place mesh_place;
};

/// @param text that of `folder/fleet.ini`. @throws InputError with a line for each mistake.
FleetFile read_fleet_file(std::string_view text, const std::filesystem::path& folder, const SearchPath& search_path);

/// Whether that target of a `[Set …]` means the system.
bool is_meant(std::string_view target, const System& system);

/// The hosts and ports in a system's addresses. @throws InputError
std::vector<link::Dial> dials_of(const Names& addresses);

}  // namespace lutra::fleet
