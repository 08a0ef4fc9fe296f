#include "control/speed_table.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/interpolation.hpp"

namespace lutra::control {

void SpeedTable::check() const {
  for (const auto* column : {&actuation, &rpm, &mps}) {
    if (column->size() != actuation.size() || column->size() < 2 || !std::ranges::is_sorted(*column) ||
        column->back() <= 0) {
      throw InputError{"the three 'Speed Conversion' lists in [General] must be equally long, and rise"};
    }
  }
  if (!power_w.empty() && (power_w.size() != rpm.size() || !std::ranges::is_sorted(power_w) || power_w.front() <= 0)) {
    throw InputError{
        "'Speed Conversion -- Power' in [General] must be as long as the other three lists, start above zero, and "
        "rise"};
  }
}

double SpeedTable::to_mps(Speed speed) const {
  if (speed.units == imc::SpeedUnits::rpm) return interpolate(rpm, mps, speed.value);
  if (speed.units == imc::SpeedUnits::percentage) return interpolate(actuation, mps, speed.value / 100);
  return std::min(speed.value, mps.back());
}

double SpeedTable::to_rpm(Speed speed) const { return interpolate(mps, rpm, to_mps(speed)); }

}  // namespace lutra::control
