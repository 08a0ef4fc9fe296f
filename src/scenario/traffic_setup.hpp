#pragma once

#include <optional>
#include <vector>

#include "base/text.hpp"
#include "config/config.hpp"
#include "scenario/scenario.hpp"
#include "world/ship.hpp"

namespace lutra::scenario {

/// What a `[Ship NAME]` says.
struct ShipSetup {
  world::Ship ship;
  double earliest_start_s = 0;  ///< The seed picks a time between the two.
  double latest_start_s = 0;
  double report_interval_s = 10;
  double loss = 0;  ///< The share of its positions that each receiver misses.
  Names heard_by;

  bool is_heard_by(const std::string& vessel) const { return contains(heard_by, vessel); }
};

/// @throws InputError naming the file, line and cause.
std::vector<ShipSetup> read_ships(const Config& config, const Scenario& scenario);

}  // namespace lutra::scenario
