#include "world/ship.hpp"

#include <algorithm>

#include "chart/plane.hpp"

namespace lutra::world {

Ship::State Ship::state_at(double time_s) const {
  const double whole_m = chart::length_m(route_m);
  if (whole_m == 0) return {.position_m = route_m.front(), .is_at_anchor = true};
  const double top_mps = std::min(speed_mps, std::sqrt(acceleration_mps2 * whole_m));
  const double run_up_s = top_mps / acceleration_mps2;
  const double trip_s = whole_m / top_mps + run_up_s;
  const double since_s = std::max(0.0, time_s - start_s);
  const double trips = shuttles ? std::floor(since_s / (trip_s + wait_s)) : 0;
  const double into_s = std::min(since_s - trips * (trip_s + wait_s), trip_s);

  State state{.speed_mps = std::min(top_mps, acceleration_mps2 * std::min(into_s, trip_s - into_s)),
              .is_at_anchor = !shuttles && into_s == trip_s};
  const double gathering_m = state.speed_mps * state.speed_mps / (2 * acceleration_mps2);
  double along_m = into_s < run_up_s            ? gathering_m
                   : into_s > trip_s - run_up_s ? whole_m - gathering_m
                                                : top_mps * (into_s - run_up_s / 2);
  const bool is_returning = std::fmod(trips, 2) == 1;
  if (is_returning) along_m = whole_m - along_m;
  for (std::size_t i = 1; i < route_m.size(); ++i) {
    const NorthEast leg_m = route_m[i] - route_m[i - 1];
    state.position_m = route_m[i - 1] + NorthEast::polar(along_m, leg_m.bearing_rad());
    state.heading_rad = wrap_angle(leg_m.bearing_rad() + (is_returning ? pi : 0));
    along_m -= leg_m.length();
    if (along_m <= 0) break;
  }
  return state;
}

double Ship::distance_m(NorthEast place_m, const State& state) const {
  const NorthEast aboard_m = (place_m - state.position_m).rotated(-state.heading_rad);
  return std::hypot(std::max(0.0, std::abs(aboard_m.north) - length_m / 2),
                    std::max(0.0, std::abs(aboard_m.east) - beam_m / 2));
}

}  // namespace lutra::world
