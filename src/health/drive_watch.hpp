#pragma once

#include <array>
#include <optional>
#include <string>

#include "control/speed_table.hpp"
#include "imc/msg/estimated_state.hpp"

namespace lutra::health {

/// What the two motors, port first, are told and what they do.
struct Drive {
  std::array<double, 2> actuation{};
  std::array<std::optional<double>, 2> rpm;  ///< Empty where a motor has not reported lately.

  /// As reported, or else as ordered.
  double likely_rpm(std::size_t side, const control::SpeedTable& speeds) const;
};

/// Which motor makes less than half of the speed that it is told to, if any.
std::optional<std::string> find_dead_motor(const Drive& drive, const control::SpeedTable& speeds);

/// Whether the propellers drive the boat firmly, and yet it goes nowhere.
std::optional<std::string> find_stuck(const Drive& drive, const control::SpeedTable& speeds,
                                      const imc::EstimatedState& state);

}  // namespace lutra::health
