#include "world/weather.hpp"

#include <algorithm>

namespace lutra::world {

Turbulence::Turbulence(Random random) {
  const auto phase = [&] { return random.uniform(0, 2 * pi); };
  std::ranges::generate(gust_phases_rad_, phase);
  std::ranges::generate(veer_phases_rad_, phase);
  std::ranges::generate(wave_phases_rad_, phase);
}

NorthEast Turbulence::wind_mps(NorthEast mean_mps, double gust_share, double elapsed_s) const {
  constexpr std::array periods_s{7.3, 19.1, 47.0, 113.0};
  if (gust_share == 0 || mean_mps.length() == 0) return mean_mps;
  double along = 0;
  double across = 0;
  for (std::size_t i = 0; i < periods_s.size(); ++i) {
    const double angle_rad = 2 * pi * elapsed_s / periods_s[i];
    along += std::sin(angle_rad + gust_phases_rad_[i]) / periods_s.size();
    across += std::sin(angle_rad + veer_phases_rad_[i]) / periods_s.size() / 2;
  }
  return mean_mps * (1 + gust_share * along) + NorthEast{-mean_mps.east, mean_mps.north} * (gust_share * across);
}

// Three trains of deep-water waves, spread about the main period and direction.
WaveMotion Turbulence::ride(const Waves& waves, NorthEast place_m, double heading_rad, double elapsed_s) const {
  constexpr double gravity_mps2 = 9.81;
  constexpr std::array period_factors{0.83, 1.0, 1.21};
  constexpr std::array spreads_rad{0.35, 0.0, -0.3};
  // An estimate of the moment that turns a hull lying at an angle on a wave's slope.
  constexpr double yaw_moment_nm_per_slope = 60;
  WaveMotion motion;
  if (waves.height_m == 0) return motion;
  const double main_period_s = std::max(2.0, 4.5 * std::sqrt(waves.height_m));
  // The significant height is four standard deviations of the surface.
  const double amplitude_m = waves.height_m / 4 * std::sqrt(2.0 / period_factors.size());
  for (std::size_t i = 0; i < period_factors.size(); ++i) {
    const double frequency_radps = 2 * pi / (main_period_s * period_factors[i]);
    const double wave_number_per_m = frequency_radps * frequency_radps / gravity_mps2;
    const double towards_rad = waves.towards_rad + spreads_rad[i];
    const NorthEast along = NorthEast::polar(1, towards_rad);
    const double phase_rad =
        wave_number_per_m * dot(along, place_m) - frequency_radps * elapsed_s + wave_phases_rad_[i];
    motion.orbital_mps = motion.orbital_mps + along * (amplitude_m * frequency_radps * std::cos(phase_rad));
    motion.yaw_moment_nm += yaw_moment_nm_per_slope * amplitude_m * wave_number_per_m * std::sin(phase_rad) *
                            std::sin(2 * (heading_rad - towards_rad));
  }
  return motion;
}

}  // namespace lutra::world
