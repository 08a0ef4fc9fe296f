#include "control/braking.hpp"

#include <algorithm>
#include <cmath>

namespace lutra::control {

double Braking::distance_m(double speed_mps, double drift_mps) const {
  drift_mps = std::clamp(drift_mps, 0.0, speed_mps);
  const auto astern_m = [this](double from_mps) { return from_mps * from_mps / (2 * deceleration_mps2); };
  const double way_mps = speed_mps - drift_mps;
  const double kept = std::exp(-ramp.delay_s() / coasting_s);
  const double coasted_m = drift_mps * ramp.delay_s() + way_mps * coasting_s * (1 - kept);
  return speed_mps * reaction_s + std::max(coasted_m + astern_m(drift_mps + way_mps * kept), astern_m(speed_mps));
}

}  // namespace lutra::control
