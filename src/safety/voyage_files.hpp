#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "imc/msg/plan_control.hpp"
#include "safety/way_home.hpp"

namespace lutra::safety {

/// What a boat needs in order to go on after a restart at sea. Times are Unix time by the satellites.
struct Voyage {
  bool is_armed = false;
  std::optional<double> armed_at_s;  ///< When it was last known to be.
  std::vector<Position> track;       ///< From home to the boat; empty if there is no home.
  HomeKind home_kind = HomeKind::launch;
  std::optional<double> tracked_at_s;
  std::optional<imc::PlanControl> bookmark;

  /// Whether a boat that comes up here and now is still on this voyage, and so has the same home.
  bool goes_on(Position boat, std::optional<double> time_s) const;
};

/// The files `Armed`, `Home`, `Track` and `Resume.lsf`. Its calls wait for the disk. One in a newer format is never
/// replaced or removed.
class VoyageFiles {
public:
  explicit VoyageFiles(std::filesystem::path folder) : folder_{std::move(folder)} {}

  /// A damaged file is set aside. @param problems gets a line for each file that is not used.
  Voyage read(std::vector<std::string>& problems) const;

  /// All of these throw Error.
  /// @{
  void write_arming(double time_s) const;
  void forget_arming() const;
  void write_home(Position home) const;
  void write_track(const std::vector<Position>& track, HomeKind kind, double time_s) const;
  void write_bookmark(const std::optional<imc::PlanControl>& bookmark) const;
  /// @}

private:
  std::filesystem::path folder_;
};

}  // namespace lutra::safety
