#pragma once

#include <cmath>

namespace lutra::devices {

/// Corrects a time that a GNSS receiver gives now.
///
/// GPS counts weeks modulo 1,024, so a receiver with old firmware falls 19.6 years behind. No live date is before 2020,
/// so such a one is moved forward by whole rollovers.
inline double undo_week_rollover(double unix_time_s) {
  constexpr double year_2020_s = 1'577'836'800;
  constexpr double rollover_s = 1024.0 * 7 * 86400;
  if (unix_time_s >= year_2020_s) return unix_time_s;
  return unix_time_s + rollover_s * std::ceil((year_2020_s - unix_time_s) / rollover_s);
}

}  // namespace lutra::devices
