#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "config/search_path.hpp"
#include "imc/msg/plan_specification.hpp"
#include "runtime/vessel_info.hpp"
#include "scenario/events.hpp"
#include "world/boat.hpp"
#include "world/radio.hpp"
#include "world/sea_bed.hpp"
#include "world/virtual_executor.hpp"

namespace lutra::scenario {

struct VesselSetup {
  VesselRequest request;
  Position position;
  double heading_rad = 0;
  double charge = 1;
  world::VirtualClock clock;
  std::string shore;  ///< The shore station where its operator sits; empty if orders go straight to the boat.
  bool is_viewer_station = false;  ///< It is there only to show the run.
};

/// A bound on one of the run's figures.
struct Expectation {
  std::string figure;
  std::string bound;  ///< As it was written.
  double least = -HUGE_VAL;
  double most = HUGE_VAL;
};

/// All that a scenario file says.
struct Scenario {
  std::string name;
  std::string description;
  Duration duration{};
  double start_time_s = 0;
  Position origin;
  world::Conditions conditions;
  double disagreement = 1;  ///< Scales how far boats and sea bed differ from what the tasks believe.
  std::vector<world::Shoal> shoals;
  world::RadioConditions radio;
  std::shared_ptr<const world::SeaBed> sea_bed;
  std::vector<std::pair<std::string, Place>> shared_keys;  ///< Overrides for every vessel, before its own.
  std::vector<VesselSetup> vessels;
  std::vector<ElementMaker> elements;
  std::vector<Event> events;
  std::vector<Expectation> expectations;
  std::shared_ptr<const void> fleet_profiles;  ///< Keeps the files that are written for the vessels of a `[Fleet]`.
};

/// The names of its vessels and nodes, in order.
Names vessel_names(const Scenario& scenario);

/// @throws InputError naming the file, line and cause.
Scenario read_scenario(const std::filesystem::path& file, const SearchPath& search_path);

/// The same for a file that is already parsed. @param sea_bed that of the scenario's chart, if it is already loaded.
Scenario read_scenario(const Config& config, const std::filesystem::path& file, const SearchPath& search_path,
                       std::shared_ptr<const world::SeaBed> sea_bed = {});

}  // namespace lutra::scenario
