#pragma once

#include "fleet/waters.hpp"
#include "scenario/scenario.hpp"

namespace lutra::scenario {

/// The systems of the fleet that a scenario's `[Fleet]` names.
class FleetVessels {
public:
  /// Empty if the scenario has no such section. @throws InputError
  static std::optional<FleetVessels> read(const Config& config, const SearchPath& search_path);

  /// Gives the scenario the fleet's sea bed and starting place, unless its `[World]` has its own.
  void fill_in_world(Scenario& scenario, const Config& config) const;

  /// Adds the boats, the nodes and the station. Their orders go through the station. @throws Error
  void add_to(Scenario& scenario) const;

private:
  FleetVessels(fleet::Fleet fleet, fleet::StartPlaces places) : fleet_{std::move(fleet)}, places_{std::move(places)} {}

  fleet::Fleet fleet_;
  fleet::StartPlaces places_;
};

}  // namespace lutra::scenario
