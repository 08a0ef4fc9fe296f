#pragma once

#include <memory>

#include "routing/route_planner.hpp"
#include "zones/zones.hpp"

namespace lutra::routing {

/// A boat that zones must leave a home and a way there.
struct Homecoming {
  std::string name;
  Position home;
  std::optional<Position> boat;  ///< Empty if it is not known. It may then be anywhere in the operating area.
  std::vector<Position> track;   ///< From its home to the boat. It counts only where there is no chart.
};

/// Why zones are refused.
struct ZoneRefusal {
  zones::Zone zone;  ///< The one at fault, or the first of several.
  std::string text;  ///< It names the zones and the boat.
};

/// Finds a zone that is so far from a place that it must be a mistake. @param what names the place.
std::optional<ZoneRefusal> check_nearness(const zones::Zones& zones, Position place, std::string_view what);

/// Finds a zone that cuts off the way home of a boat whose position is known. @param planner one that has the zones.
std::optional<ZoneRefusal> check_way_home(const RoutePlanner& planner, const Homecoming& boat);

/// Finds a zone that lies off the chart, covers a boat's home, or cuts off the way there.
/// @param planner one that has the zones.
std::optional<ZoneRefusal> check_zones(const RoutePlanner& planner, const std::vector<Homecoming>& boats);

/// The same from a planner without zones, or from null if there is no chart.
std::optional<ZoneRefusal> check_zones(const zones::Zones& zones, const std::shared_ptr<const RoutePlanner>& charted,
                                       const std::vector<Homecoming>& boats);

}  // namespace lutra::routing
