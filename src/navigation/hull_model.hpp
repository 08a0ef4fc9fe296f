#pragma once

#include <array>
#include <map>
#include <optional>

#include "base/geodesy.hpp"
#include "control/speed_table.hpp"

namespace lutra::navigation {

/// Predicts the velocity through the water from the propellers, by the speed table. The motors' reported speeds are
/// preferred to the orders, since a fouled or dead motor does not obey. Which motor is on which side does not matter.
class HullModel {
public:
  control::SpeedTable speeds;

  /// Thruster 0 is port.
  void hear_order(std::size_t thruster, double actuation);

  /// `motor` is any number that tells the motors apart.
  void hear_rpm(int motor, double rpm);

  /// @param turn_rate_radps as measured, if it is.
  void advance(double elapsed_s, std::optional<double> turn_rate_radps);

  /// Ahead and to starboard.
  NorthEast velocity_mps() const { return velocity_mps_; }

  /// The model's extra error at present: in a turn, astern, or while the speed changes.
  double roughness_mps() const { return roughness_mps_; }

  /// False while the motors have fallen silent, or the boat does not turn as they should turn it.
  bool is_trusted() const { return is_trusted_; }

private:
  struct Reading {
    double value = 0;
    double age_s = 0;
  };

  double speed_at_mps(double rpm) const;
  double ordered_mps(std::size_t thruster) const;
  std::optional<double> reported_mps() const;

  std::array<Reading, 2> orders_;
  std::map<int, Reading> rpm_;
  NorthEast velocity_mps_;
  double roughness_mps_ = 0;
  double turn_error_radps_ = 0;
  bool is_trusted_ = true;
};

}  // namespace lutra::navigation
