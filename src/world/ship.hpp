#pragma once

#include <string>
#include <vector>

#include "base/geodesy.hpp"

namespace lutra::world {

/// A ship that keeps to its route and timetable, whatever is in its way. Its antenna is amidships.
struct Ship {
  /// It speeds up and slows down at this rate.
  static constexpr double acceleration_mps2 = 0.1;

  std::string name;
  std::uint32_t mmsi = 0;
  double length_m = 80;
  double beam_m = 14;
  Position origin;
  std::vector<NorthEast> route_m;  ///< From the origin. With one point it lies at anchor there.
  double speed_mps = 6;
  double start_s = 0;  ///< When it leaves the first point; before zero, it is under way from the start.
  bool shuttles = false;
  double wait_s = 60;  ///< At each end.

  struct State {
    NorthEast position_m;
    double heading_rad = 0;
    double speed_mps = 0;
    bool is_at_anchor = false;
  };
  State state_at(double time_s) const;

  /// From a place to the nearest part of the hull, which is a rectangle; zero within it.
  double distance_m(NorthEast place_m, const State& state) const;
};

}  // namespace lutra::world
