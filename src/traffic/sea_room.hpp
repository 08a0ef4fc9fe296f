#pragma once

#include <utility>
#include <vector>

#include "routing/route_planner.hpp"

namespace lutra::traffic {

/// How far a boat can go in a straight line from where it is, and stay in safe water. One that is already inside the
/// margin, or in the shallows, may go where that gets no worse.
class SeaRoom {
public:
  /// The open sea, for a boat with no chart.
  SeaRoom() = default;

  /// The planner must outlive it. Off the chart there is no room.
  SeaRoom(const routing::RoutePlanner& planner, Position boat);

  /// For a boat whose chart cannot be read.
  static SeaRoom none();

  /// How many metres of the straight run `way_m` are safe. It starts at the boat, and is by true north.
  /// @param margin_share of the safety margin that must be kept.
  double run_m(NorthEast way_m, double margin_share = 1.2) const;

private:
  bool is_unknown_ = false;
  chart::Point boat_;
  double turned_rad_ = 0;
  double margin_m_ = 0;
  std::vector<std::pair<const chart::Outline*, double>> waters_;  // Each with the boat's clearance.
};

}  // namespace lutra::traffic
