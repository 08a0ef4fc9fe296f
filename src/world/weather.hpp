#pragma once

#include <array>

#include "base/geodesy.hpp"
#include "base/random.hpp"

namespace lutra::world {

/// A tidal stream that turns.
struct Tide {
  NorthEast flood_mps;
  double period_s = 44712;  ///< Half a lunar day.
  double peak_at_s = 0;     ///< When it runs at full strength.

  NorthEast at(double elapsed_s) const { return flood_mps * std::cos(2 * pi * (elapsed_s - peak_at_s) / period_s); }
};

/// A short sea, as the wind raises it in a fjord.
struct Waves {
  double height_m = 0;  ///< The significant height.
  double towards_rad = 0;
};

/// What waves do to a small hull that rides them.
struct WaveMotion {
  NorthEast orbital_mps;
  double yaw_moment_nm = 0;
};

/// The unsteady part of the weather. It is a function of time and place, so boats that share one meet the same weather.
class Turbulence {
public:
  explicit Turbulence(Random random = Random{0});

  /// The wind at a moment; its mean is `mean_mps`. @param gust_share the most that gusts add or take away.
  NorthEast wind_mps(NorthEast mean_mps, double gust_share, double elapsed_s) const;

  WaveMotion ride(const Waves& waves, NorthEast place_m, double heading_rad, double elapsed_s) const;

private:
  std::array<double, 4> gust_phases_rad_{};
  std::array<double, 4> veer_phases_rad_{};
  std::array<double, 3> wave_phases_rad_{};
};

}  // namespace lutra::world
