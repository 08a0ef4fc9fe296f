#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/geodesy.hpp"
#include "config/config.hpp"
#include "config/search_path.hpp"
#include "imc/message.hpp"
#include "zones/zones.hpp"

/// @file A fleet, as `DIR/fleet.ini` describes it. docs/installer/fleet.md is the manual of that file.

namespace lutra::fleet {

inline constexpr const char* fleet_file_name = "fleet.ini";

/// The most stations, boats and nodes in one fleet.
inline constexpr std::size_t max_systems = 200;
inline constexpr int max_boats = 100;

enum class Role { station, boat, node };

/// One computer of the fleet.
struct System {
  std::string name;  ///< Only lower-case letters, digits, '-' and '_', and never '-' first.
  Role role = Role::boat;
  imc::SystemId id = imc::no_system;
  Place place;      ///< Of its section.
  Section section;  ///< What that section says.

  Names addresses;  ///< Where the others call it, the preferred first. Empty if it only calls them.
  std::string ssh;  ///< Its key SSH, or else the host of its first address; or empty. It never starts with '-'.

  std::optional<Position> home;  ///< A boat's home, or where a node is moored.
  std::filesystem::path calibration;
  bool is_gateway = false;  ///< It is a node with a link of its own to the station.

  /// Its whole configuration, each key with the place that set it. Relative paths start at that place's file.
  Config config;

  Names peers;            ///< The systems of the fleet that it shares a key with.
  bool has_mesh = false;  ///< It runs the mesh, and so gets the mesh's key.

  /// Where its section has that key, or else where the section starts.
  const Place& place_of(std::string_view key) const;
};

/// A file that `[Fleet]` names.
struct NamedFile {
  std::filesystem::path path;  ///< Absolute; or empty if none is named; or the name of a built-in chart.
  Place place;
};

/// What `[Rehearsal]` says. None of it reaches a real system.
struct RehearsalKeys {
  std::optional<Position> start;
  Place start_place;
  Names fish;  ///< Their tags.
  std::optional<Position> fish_start;
  Place fish_start_place;
};

struct Fleet {
  std::filesystem::path folder;
  std::vector<System> systems;  ///< The station first, and then the others in the order of the file.
  NamedFile chart;
  NamedFile tag_sheet;
  NamedFile zones;
  lutra::zones::Zones geofence;              ///< The zones of that file, and those in fleet.ini itself.
  std::map<std::string, Place> zone_places;  ///< Where each of them stands, by its name.
  RehearsalKeys rehearsal;
  bool compares_configurations = true;  ///< The station is told the digest of each other system's.
  std::vector<Finding> findings;        ///< What was odd, but no error, while reading.

  const System& station() const { return systems.front(); }
  std::filesystem::path file() const { return folder / fleet_file_name; }

  /// Null if there is none of that name.
  const System* find(std::string_view name) const;

  /// The same. @throws InputError in place of null.
  const System& at(std::string_view name) const;
};

/// Reads `folder/fleet.ini`, and derives each system's id and configuration. It writes nothing.
/// @param search_path finds the shipped profiles that the systems start from.
/// @throws InputError with one line for each mistake, which names its file and line.
Fleet read_fleet(const std::filesystem::path& folder, const SearchPath& search_path);

}  // namespace lutra::fleet
