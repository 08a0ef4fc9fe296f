#pragma once

#include "base/geodesy.hpp"
#include "imc/msg/estimated_state.hpp"
#include "imc/msg/goto.hpp"

namespace lutra::test {

/// Where the simulated ntnu-otter-01 starts.
inline constexpr Position home = Position::from_degrees(63.4470, 10.3650);

inline Position at(double north_m, double east_m) { return displaced(home, {north_m, east_m}); }

/// The message with its `lat` and `lon` set to a place near home.
template <class T>
T placed(T message, double north_m, double east_m) {
  message.lat = at(north_m, east_m).lat_rad;
  message.lon = at(north_m, east_m).lon_rad;
  return message;
}

inline imc::Goto go(double north_m, double east_m, float speed_mps = 1.5) {
  return placed(imc::Goto{.speed = speed_mps}, north_m, east_m);
}

inline imc::EstimatedState state_at(float north_m, float east_m, float heading_rad = 0, float speed_mps = 0) {
  return {.lat = home.lat_rad,
          .lon = home.lon_rad,
          .x = north_m,
          .y = east_m,
          .psi = heading_rad,
          .u = speed_mps,
          .vx = speed_mps * std::cos(heading_rad),
          .vy = speed_mps * std::sin(heading_rad)};
}

}  // namespace lutra::test
