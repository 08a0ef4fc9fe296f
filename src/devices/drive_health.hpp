#pragma once

#include <array>
#include <map>

#include "devices/torqeedo.hpp"
#include "imc/msg/drive_errors.hpp"

namespace lutra::devices::torqeedo {

/// The errors that the parts of the drive have now. Motors and their supplies are numbered by side, port first.
class DriveHealth {
public:
  using Part = BoardReport::Part;

  /// Replaces that part's errors.
  void hear_errors(Part part, std::size_t index, const DriveErrors& errors);
  void hear_rpm(std::size_t side, double rpm) { motors_.at(side).hear_rpm(rpm); }

  /// A motor's include those of its supply.
  DriveErrors errors_of(Part part, std::size_t index) const;

  MotorRestarter& motor(std::size_t side) { return motors_.at(side); }

  /// All of them, for the failsafes.
  imc::DriveErrors summary() const;

private:
  std::map<std::pair<Part, std::size_t>, DriveErrors> errors_;
  std::array<MotorRestarter, motor_count> motors_;
};

}  // namespace lutra::devices::torqeedo
