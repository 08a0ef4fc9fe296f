#pragma once

#include "fleet/fleet.hpp"

/// @file The systems' IMC ids. `DIR/ids.txt` records each one that has been given, also after its system has left, so
/// that an id never changes and never passes to another system.

namespace lutra::fleet {

/// The file that records each id that has been given.
inline std::filesystem::path ids_file(const Fleet& fleet) { return fleet.folder / "ids.txt"; }

/// The least and the greatest id of a role. IMC and Lutra's tasks tell vehicles from stations by their ids.
constexpr std::pair<int, int> id_range(Role role) {
  return role == Role::boat ? std::pair{0x0001, 0x3FFF} : std::pair{0x8000, 0xFFEF};
}

/// Gives an id to each system that has none: the recorded one; else the one that its name has under [IMC Addresses] in
/// its configuration; else the next that is free. @throws InputError if two systems have the same.
void give_ids(Fleet& fleet);

/// Adds the ids that are new to the record. @throws Error
void record_ids(const Fleet& fleet);

}  // namespace lutra::fleet
