#pragma once

#include <array>

#include "base/geodesy.hpp"
#include "control/speed_table.hpp"
#include "imc/msg/estimated_state.hpp"
#include "safety/trouble.hpp"

namespace lutra::safety {

/// The name of the row for a hull that does not move under thrust.
inline constexpr std::string_view stuck = "Stuck";

/// What the two motors, port first, are told and what they do.
struct Drive {
  std::array<double, 2> actuation{};
  std::array<std::optional<double>, 2> rpm;  ///< Empty where a motor has not reported lately.

  /// As reported, or else as ordered.
  double likely_rpm(std::size_t side, const control::SpeedTable& speeds) const;
};

/// Finds a motor that is dead, fouled or silent, and a hull that is stuck. Both show only under thrust, so once its
/// row has tripped, a trouble stays until the drive has been seen to work.
class DriveFaultDetector {
public:
  explicit DriveFaultDetector(control::SpeedTable speeds) : speeds_{std::move(speeds)} {}

  /// Call them regularly. @param is_tripped whether the row has acted on it.
  std::optional<Trouble> find_dead_motor(const Drive& drive, bool is_tripped);

  /// @param state null if it is not known, or if the boat is not meant to get anywhere.
  std::optional<Trouble> find_stuck(const Drive& drive, const imc::EstimatedState* state, NorthEast drift_mps,
                                    bool is_tripped);

  /// Whether the boat can make way and hold a course, if slowly, as it can with a fouled propeller.
  bool has_thrust() const;

  /// Whether a motor has a trouble that only thrust can clear.
  bool doubts_motor() const { return is_motor_tripped_ && (motors_[0].trouble || motors_[1].trouble); }

  /// Forgets the troubles, so that an operator's order can try the drive again.
  void forget();

private:
  struct Motor {
    bool has_reported = false;
    std::optional<std::string> trouble;
    double share = 1;  // Of its ordered speed, when last tried.
    int good_samples = 0;
    double actuation = 0;  // At the last sample.
  };

  control::SpeedTable speeds_;
  std::array<Motor, 2> motors_;
  std::optional<std::string> stuck_;
  bool is_motor_tripped_ = false;
  bool is_stuck_tripped_ = false;
};

}  // namespace lutra::safety
