#pragma once

#include "fleet/waters.hpp"

/// @file A fleet as it runs in Simulation. The real systems' configurations are derived without any of this.

namespace lutra::fleet {

/// How the processes of a rehearsal share one computer.
struct Rehearsal {
  StartPlaces places;
  Names fish;               ///< Their tags.
  int page_port = 8080;     ///< The station's.
  std::vector<int> ports;   ///< Two free ones for each system: for its link, and for its mesh radio.
  std::uint64_t seed = 1;   ///< With `start_time_s`, it gives each boat's simulator the same fish.
  double start_time_s = 0;  ///< Unix time.
};

/// The tags of a rehearsal's fish: those under `[Rehearsal]`; or else the first of the sheet that a boat can hear; or
/// else S256-200. @throws InputError
Names rehearsed_fish(const Fleet& fleet);

/// The fleet for real processes on this computer. They use only loopback, write only under their own `--data`, and run
/// no task that sends to another program, such as InfluxDB. As at sea, consoles reach the boats through the station.
Fleet on_loopback(Fleet fleet, const Rehearsal& rehearsal);

/// Where a rehearsal keeps a system's configuration and keys. Its `--data` is the folder above.
inline std::filesystem::path rehearsal_folder(const Fleet& fleet, const System& system) {
  return fleet.folder / system.name / "rehearsal";
}

/// The file in the station's such folder that holds the running rehearsal's ports, seed and start.
inline constexpr const char* choices_name = "choices.ini";

/// Writes those folders anew, with keys that no real system has, and forgets the last rehearsal's voyage.
/// @param fleet from on_loopback(). @throws Error
void write_rehearsal(const Fleet& fleet);

/// The fleet for a scenario, in whose network a system's address is its name. It has the same tasks off.
Fleet on_virtual_network(Fleet fleet);

}  // namespace lutra::fleet
