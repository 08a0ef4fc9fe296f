#pragma once

#include <filesystem>
#include <string>

#include "config/config.hpp"
#include "imc/message.hpp"

namespace lutra {

/// What a vessel is and where it keeps things. It never changes while the vessel runs.
struct VesselInfo {
  std::string name;
  imc::SystemId id = imc::no_system;
  Names profiles;  ///< The selected ones.
  Names declared_profiles;
  Config config;
  std::filesystem::path log_folder;  ///< This vessel's own, which holds the date folders.
  std::filesystem::path db_folder;   ///< This vessel's own.

  bool is_confined = false;  ///< As in VesselRequest.

  /// Where to write what a key places at `path`: there, or under db_folder if the vessel is confined.
  std::filesystem::path writable(const std::filesystem::path& path) const {
    return is_confined ? db_folder / "elsewhere" / ("/" / path).lexically_normal().relative_path() : path;
  }

  /// A system's name from [IMC Addresses], or its id in hex.
  std::string name_of(imc::SystemId system) const;

  /// Where SaveEntityParameters writes.
  std::filesystem::path saved_parameters_file() const { return db_folder / (name + "-saved.ini"); }
};

/// How a vessel is asked for, on the command line or in a scenario.
struct VesselRequest {
  std::filesystem::path config_file;
  Names profiles;
  std::string name;                                      ///< Empty takes [General] Vehicle.
  std::vector<std::pair<std::string, Place>> overrides;  ///< Each `[Section] Key = value`; they go last.
  std::filesystem::path log_root = "log";                ///< Gets a folder for each vessel, as does db_root.
  std::filesystem::path db_root = "db";
  bool is_confined = false;  ///< It writes under those two only, so that a simulation cannot change real files.
  std::filesystem::path include_root = "/";  ///< Where absolute includes start.
};

/// Reads the configuration, then the saved parameters, then the overrides. @throws InputError
VesselInfo load_vessel(const VesselRequest& request);

}  // namespace lutra
