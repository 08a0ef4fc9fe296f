#pragma once

#include <map>

#include "chart/chart.hpp"
#include "chart/outline.hpp"
#include "fleet/fleet.hpp"
#include "routing/zone_check.hpp"

namespace lutra::fleet {

/// The water that a fleet's boats may plan in: deep enough on its chart, and within its zones.
class Waters {
public:
  /// Without a chart, all is open sea. @throws InputError, which names the line of the chart.
  explicit Waters(const Fleet& fleet);

  /// How far a place is inside the water, less the margins that the boats keep. Negative outside.
  double room_m(Position place) const;

  /// Whether the straight way between two places stays in the water.
  bool has_straight_way(Position from, Position to) const;

  /// "outside the chart", "on land" or the like; empty if a boat could float there.
  std::string why_not_afloat(Position place) const;

  /// A place with much room, near the middle of the chart. Empty if there is no water.
  std::optional<Position> roomy_place() const;

  /// A zone that covers one of those homes, or cuts off the way there.
  std::optional<routing::ZoneRefusal> refuse_zones(const std::vector<routing::Homecoming>& homes) const;

  double least_depth_m() const { return rules_.limits.least_depth_m; }

private:
  std::shared_ptr<const chart::Chart> chart_;
  zones::Zones zones_;
  chart::Plane plane_;
  std::optional<chart::Outline> water_;  // Empty with neither a chart nor zones.
  chart::Box bounds_;
  routing::RouteRules rules_;
};

/// Where the systems and the fish of a rehearsal begin.
struct StartPlaces {
  Position middle;
  std::map<std::string, Position> of_systems;
  Position fish;
};

/// Puts the boats 40 m apart in safe water: at `[Rehearsal] Start`, or else at their homes, or else where the chart has
/// room. The fish start a few hundred metres off. @throws InputError if there is no such water.
StartPlaces choose_start_places(const Fleet& fleet, const Waters& waters);

}  // namespace lutra::fleet
