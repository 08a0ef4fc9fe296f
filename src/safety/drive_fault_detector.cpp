#include "safety/drive_fault_detector.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "base/interpolation.hpp"

namespace lutra::safety {
namespace {

double ordered_rpm(double actuation, const control::SpeedTable& speeds) {
  return std::copysign(interpolate(speeds.actuation, speeds.rpm, std::abs(actuation)), actuation);
}

std::optional<Trouble> as_trouble(const std::optional<std::string>& reason) {
  return reason ? std::optional{Trouble{*reason, false}} : std::nullopt;
}

}  // namespace

double Drive::likely_rpm(std::size_t side, const control::SpeedTable& speeds) const {
  return rpm.at(side).value_or(ordered_rpm(actuation.at(side), speeds));
}

std::optional<Trouble> DriveFaultDetector::find_dead_motor(const Drive& drive, bool is_tripped) {
  constexpr double least_actuation = 0.15;
  constexpr double least_share = 0.5;
  // A report may be older than an order that has just fallen, so one good sample proves nothing.
  constexpr int proof_samples = 3;
  is_motor_tripped_ = is_tripped;
  for (const std::size_t side : {0, 1}) {
    Motor& motor = motors_.at(side);
    const std::optional<double> rpm = drive.rpm.at(side);
    motor.has_reported = motor.has_reported || rpm;
    if (!is_tripped) motor.trouble.reset();
    // A report may also be older than an order that is being ramped up, so the lesser of the last two orders counts.
    const double latest = drive.actuation.at(side);
    const double before = std::exchange(motor.actuation, latest);
    const double actuation = latest * before > 0 ? std::min(std::abs(latest), std::abs(before)) : 0;
    if (!motor.has_reported || actuation < least_actuation) continue;
    const double wanted_rpm = ordered_rpm(actuation, speeds_);
    const double share = std::abs(rpm.value_or(0)) / wanted_rpm;
    motor.share += (std::min(share, 1.0) - motor.share) / 2;
    motor.good_samples = share < least_share ? 0 : motor.good_samples + 1;
    if (motor.good_samples >= proof_samples) motor.trouble.reset();
    if (share >= least_share) continue;
    const char* name = side == 0 ? "port" : "starboard";
    motor.trouble = rpm ? fmt::format("the {} motor makes {:.0f} of {:.0f} rpm", name, std::abs(*rpm), wanted_rpm)
                        : fmt::format("the {} motor is silent", name);
  }
  return as_trouble(motors_[0].trouble ? motors_[0].trouble : motors_[1].trouble);
}

std::optional<Trouble> DriveFaultDetector::find_stuck(const Drive& drive, const imc::EstimatedState* state,
                                                      NorthEast drift_mps, bool is_tripped) {
  constexpr double firm_mps = 0.9;
  constexpr double least_share = 0.2;
  constexpr double free_mps = 0.4;
  is_stuck_tripped_ = is_tripped;
  if (!is_tripped) stuck_.reset();
  if (state == nullptr) return as_trouble(stuck_);
  const double speed_mps = std::hypot(state->vx, state->vy);
  if (speed_mps > free_mps) stuck_.reset();

  const double rpm = (drive.likely_rpm(0, speeds_) + drive.likely_rpm(1, speeds_)) / 2;
  const double water_mps = std::copysign(speeds_.to_mps({std::abs(rpm), imc::SpeedUnits::rpm}), rpm);
  const double expected_mps = (NorthEast::polar(water_mps, state->psi) + drift_mps).length();
  if (std::min(std::abs(water_mps), expected_mps) >= firm_mps && speed_mps < least_share * expected_mps)
    stuck_ = fmt::format("the boat makes {:.1f} m/s, with thrust for {:.1f} m/s", speed_mps, expected_mps);
  return as_trouble(stuck_);
}

bool DriveFaultDetector::has_thrust() const {
  constexpr double useful_share = 0.15;
  const auto is_useless = [&](const Motor& motor) { return motor.trouble && motor.share < useful_share; };
  return !(is_stuck_tripped_ && stuck_) && !(is_motor_tripped_ && std::ranges::any_of(motors_, is_useless));
}

void DriveFaultDetector::forget() {
  stuck_.reset();
  for (Motor& motor : motors_) motor = {motor.has_reported};
}

}  // namespace lutra::safety
