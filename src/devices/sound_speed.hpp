#pragma once

namespace lutra::devices {

/// The speed of sound in sea water, within 0.2 m/s (Leroy, Robinson and Goldsmith 2008).
constexpr double sound_speed_mps(double temperature_c, double salinity_ppt, double depth_m, double latitude_deg) {
  const double t = temperature_c;
  const double s = salinity_ppt;
  const double z = depth_m;
  return 1402.5 + t * (5 + t * (-5.44e-2 + t * 2.1e-4)) + s * (1.33 + t * (-1.23e-2 + t * 8.7e-5)) +
         z * (1.56e-2 + z * (2.55e-7 - z * (7.3e-12 + 9.5e-13 * t)) + 1.2e-6 * (latitude_deg - 45) + 3e-7 * t * t +
              1.43e-5 * s);
}

}  // namespace lutra::devices
