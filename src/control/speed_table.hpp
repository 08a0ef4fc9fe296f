#pragma once

#include <vector>

#include "imc/shared_values.hpp"

namespace lutra::control {

/// A speed in any of IMC's units.
struct Speed {
  double value = 0;
  imc::SpeedUnits units = imc::SpeedUnits::meters_ps;
};

/// How actuation, propeller speed, boat speed and power go together in still water. By default NTNU's figures of 2024.
struct SpeedTable {
  std::vector<double> actuation{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};
  std::vector<double> rpm{0, 120, 240, 360, 480, 610, 726, 845, 960, 980, 980};
  std::vector<double> mps{0, 0.34, 0.66, 1, 1.36, 1.57, 1.75, 2.05, 2.4, 2.4, 2.4};
  std::vector<double> power_w;  ///< What the whole boat draws. Empty unless it has been measured.

  /// @throws InputError unless the columns are equally long and never fall.
  void check() const;

  /// The speed that the boat will make: never more than its top speed.
  double to_mps(Speed speed) const;
  double to_rpm(Speed speed) const;
};

}  // namespace lutra::control
