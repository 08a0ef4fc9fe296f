#include "devices/drive_health.hpp"

#include <fmt/format.h>

namespace lutra::devices::torqeedo {

void DriveHealth::hear_errors(Part part, std::size_t index, const DriveErrors& errors) {
  errors_[{part, index}] = errors;
  if (part != Part::battery) motors_.at(index).hear_errors(errors_of(Part::motor, index));
}

DriveErrors DriveHealth::errors_of(Part part, std::size_t index) const {
  DriveErrors all;
  for (const auto& [owner, errors] : errors_) {
    if (owner.second == index && (owner.first == part || (owner.first == Part::supply && part == Part::motor)))
      all.insert(all.end(), errors.begin(), errors.end());
  }
  return all;
}

imc::DriveErrors DriveHealth::summary() const {
  imc::DriveErrors summary;
  for (const auto& [owner, errors] : errors_) {
    const auto [part, index] = owner;
    for (const DriveError& error : errors) {
      const bool has_stopped =
          error.effect == DriveError::Effect::motor_stops && part != Part::battery && motors_.at(index).has_stopped();
      std::string& text = has_stopped                                         ? summary.motor
                          : error.effect == DriveError::Effect::battery_fails ? summary.battery
                                                                              : summary.warning;
      const std::string name = part == Part::battery ? fmt::format("battery {}", index)
                                                     : fmt::format("{} {}", index == 0 ? "port" : "starboard",
                                                                   part == Part::motor ? "motor" : "drive");
      text += fmt::format("{}{}: {}", text.empty() ? "" : "; ", name, error.name);
    }
  }
  return summary;
}

}  // namespace lutra::devices::torqeedo
