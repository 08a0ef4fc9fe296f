#include "health/drive_watch.hpp"

#include <cmath>

#include <fmt/format.h>

#include "base/interpolation.hpp"

namespace lutra::health {
namespace {

double ordered_rpm(double actuation, const control::SpeedTable& speeds) {
  return std::copysign(interpolate(speeds.actuation, speeds.rpm, std::abs(actuation)), actuation);
}

}  // namespace

double Drive::likely_rpm(std::size_t side, const control::SpeedTable& speeds) const {
  return rpm.at(side).value_or(ordered_rpm(actuation.at(side), speeds));
}

std::optional<std::string> find_dead_motor(const Drive& drive, const control::SpeedTable& speeds) {
  constexpr double least_actuation = 0.15;
  for (const std::size_t side : {0, 1}) {
    const double wanted_rpm = std::abs(ordered_rpm(drive.actuation.at(side), speeds));
    const double rpm = std::abs(drive.likely_rpm(side, speeds));
    if (std::abs(drive.actuation.at(side)) >= least_actuation && rpm < wanted_rpm / 2)
      return fmt::format("the {} motor makes {:.0f} of {:.0f} rpm", side == 0 ? "port" : "starboard", rpm, wanted_rpm);
  }
  return std::nullopt;
}

std::optional<std::string> find_stuck(const Drive& drive, const control::SpeedTable& speeds,
                                      const imc::EstimatedState& state) {
  // Holding a place against an ordinary current takes less.
  constexpr double least_speed_mps = 0.9;
  constexpr double least_share = 0.2;
  const double rpm = std::abs(drive.likely_rpm(0, speeds) + drive.likely_rpm(1, speeds)) / 2;
  const double expected_mps = speeds.to_mps({rpm, imc::SpeedUnits::rpm});
  const double speed_mps = std::hypot(state.vx, state.vy);
  if (expected_mps < least_speed_mps || !(speed_mps < least_share * expected_mps)) return std::nullopt;
  return fmt::format("the boat makes {:.1f} m/s, with thrust for {:.1f} m/s", speed_mps, expected_mps);
}

}  // namespace lutra::health
