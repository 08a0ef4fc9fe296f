#pragma once

#include <string>
#include <vector>

#include "base/geodesy.hpp"

namespace lutra::scenario {

/// A zone as the judges see it, in metres from the scenario's origin. It shares no geometry with the boat.
struct ZoneOutline {
  std::string name;  ///< Empty for the operating area.
  std::vector<NorthEast> corners_m;

  /// The distance to its edge: positive where a boat may be, and negative where it may not.
  double room_m(NorthEast place_m) const;

  /// The length of its edge.
  double girth_m() const;

  bool is_same_as(const ZoneOutline& other) const;
};

/// The least room that any of the zones leaves. Infinite if there are none.
double room_among_m(const std::vector<ZoneOutline>& zones, NorthEast place_m);

}  // namespace lutra::scenario
