#pragma once

#include <memory>

#include "routing/route_planner.hpp"
#include "zones/zones.hpp"

namespace lutra::routing {

/// A boat that zones must leave a home and a way there.
struct Homecoming {
  std::string name;
  Position home;
  std::optional<Position> boat;  ///< Empty unless it is armed.
  std::vector<Position> track;   ///< From its home to the boat. It counts only where there is no chart.
};

/// Why zones are refused.
struct ZoneRefusal {
  zones::Zone zone;  ///< The one at fault, or the first of several.
  std::string text;  ///< It names the zones and the boat.
};

/// Finds a zone that covers a boat's home, or cuts off the way there.
/// @param planner one that has the zones.
std::optional<ZoneRefusal> check_zones(const RoutePlanner& planner, const std::vector<Homecoming>& boats);

/// The same from a planner without zones, or from null if there is no chart.
std::optional<ZoneRefusal> check_zones(const zones::Zones& zones, const std::shared_ptr<const RoutePlanner>& charted,
                                       const std::vector<Homecoming>& boats);

}  // namespace lutra::routing
