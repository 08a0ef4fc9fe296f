#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/time.hpp"

/// @file What the error codes of Torqeedo's motors and batteries mean.
///
/// The meanings are those of Torqeedo's own bus, as ArduPilot's driver AP_Torqeedo gives them. It is assumed that the
/// Otter's board passes the codes on unchanged.

namespace lutra::devices::torqeedo {

/// One thing that a motor or a battery reports as wrong.
struct DriveError {
  enum class Effect { warning, motor_stops, battery_fails };
  Effect effect = Effect::warning;
  std::string name;

  friend bool operator==(const DriveError&, const DriveError&) = default;
};
using DriveErrors = std::vector<DriveError>;

/// From a motor's error word and status byte. A bit of unknown meaning is a warning.
DriveErrors motor_errors(unsigned error_bits, unsigned status_bits);

/// From the number that Torqeedo's tiller would show after an E. Zero gives none, and an unknown one a warning.
DriveErrors system_errors(unsigned code);

/// Their names, with commas between.
std::string describe(const DriveErrors& errors);

/// Follows one motor that says it has stopped itself, and gets it going again.
///
/// Such a motor stays stopped until its throttle has been at zero. A motor that turns all the same has not stopped,
/// whatever its code says, so that a misread code cannot take the drive from a boat.
class MotorRestarter {
public:
  /// Call it whenever the motor's errors are reported.
  void hear_errors(const DriveErrors& errors);
  void hear_rpm(double rpm);

  /// Whether the motor says that it has stopped, and has stood still against an order.
  bool has_stopped() const { return has_refused_; }

  /// The actuation to give in place of `ordered`: zero for a while, if the motor stands still against its order.
  double filter(double ordered, Instant now);

private:
  // More than a propeller's run-down can explain.
  static constexpr int proof_reports = 4;

  DriveErrors stops_;
  int turning_reports_ = 0;
  bool is_turning_ = false;
  bool has_refused_ = false;
  std::optional<Instant> refused_since_;
};

}  // namespace lutra::devices::torqeedo
