#pragma once

#include "imc/message.hpp"
#include "scenario/promises/zone_outline.hpp"

namespace lutra::scenario {

/// A place that a step of a plan takes a boat to, in metres from the scenario's origin.
struct PlanPlace {
  NorthEast place_m;
  double radius_m = 0;  ///< How far from it the boat may sail there.
  std::string step;

  /// Whether a zone leaves too little room there for the boat's margins.
  bool is_barred_by(const ZoneOutline& zone) const { return zone.room_m(place_m) < radius_m + 16; }
};

/// A maneuver's places, in order. None if it has no fixed ones, or makes no sense.
std::vector<PlanPlace> places_of_step(const imc::Any& maneuver, const std::string& step, Position origin);

}  // namespace lutra::scenario
