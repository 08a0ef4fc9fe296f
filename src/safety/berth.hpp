#pragma once

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "imc/msg/plan_specification.hpp"

namespace lutra::safety {

/// Berths for boats that are bound for one place, and cannot talk. Each boat has a circle of its own round the place,
/// and lies where that meets the nearest of eight spokes; the first circle has room for only four. A boat that is bound
/// farther in keeps between the spokes, so it passes the others wherever they lie. Circle 0 is the place itself.
struct Berth {
  int circle = 0;
  int circles = 1;  ///< How many may be in use.
  double spacing_m = 30;

  double range_m() const { return circle * spacing_m; }

  /// How long the boat waits before it sets off. One trouble may strike a whole fleet, which must not come all at once.
  Duration delay() const { return circle * 25s; }

  /// Where a boat that comes from there lies. Offsets are from the place.
  NorthEast spot_m(NorthEast from_m) const;

  /// The nearest point to `aim_m` that is clear of the berths on the circles outside its own.
  /// @param boat_m decides the side, where the aim lies on a spoke.
  NorthEast clear_of_others_m(NorthEast aim_m, NorthEast boat_m) const;

  /// Where the straight way in has to bend to pass those berths, from the outside in.
  std::vector<NorthEast> way_in_m(NorthEast from_m) const;
};

/// The plan with its last place moved to a berth, whose spacing grows with the station there, and with waypoints that
/// pass the other berths. One that ends nowhere is left as it is.
/// @param attempt counts the plan's refusals, since a berth may be in unsafe water. Each tries another way.
/// @throws InputError if the plan is not sound.
imc::PlanSpecification with_berth(const imc::PlanSpecification& plan, Position boat, Berth berth, int attempt);

}  // namespace lutra::safety
