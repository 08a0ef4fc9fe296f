#include "devices/torqeedo_errors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include <fmt/format.h>

#include "base/text.hpp"

namespace lutra::devices::torqeedo {
namespace {

using Effect = DriveError::Effect;

struct Meaning {
  unsigned number;
  Effect effect;
  std::string_view name;
};

constexpr std::array<Meaning, 11> error_bit_meanings{{{0, Effect::motor_stops, "overcurrent"},
                                                      {1, Effect::motor_stops, "propeller blocked"},
                                                      {2, Effect::motor_stops, "voltage too high"},
                                                      {3, Effect::motor_stops, "voltage too low"},
                                                      {4, Effect::motor_stops, "voltage spike"},
                                                      {5, Effect::motor_stops, "voltage dip"},
                                                      {6, Effect::motor_stops, "stator overheated"},
                                                      {7, Effect::motor_stops, "electronics overheated"},
                                                      {8, Effect::motor_stops, "no orders from the board"},
                                                      {9, Effect::warning, "temperature sensor broken"},
                                                      {10, Effect::motor_stops, "tilted"}}};

// Bit 3 says that the motor runs, and bit 4 that it is at its limit of power. Neither is a trouble.
constexpr std::array<Meaning, 5> status_bit_meanings{{{0, Effect::warning, "slowed by a hot stator"},
                                                      {1, Effect::warning, "slowed by hot electronics"},
                                                      {2, Effect::motor_stops, "emergency stop"},
                                                      {5, Effect::warning, "slowed by low voltage"},
                                                      {6, Effect::warning, "tilt switch open"}}};

constexpr std::array<Meaning, 17> code_meanings{{{2, Effect::motor_stops, "stator overheated"},
                                                 {5, Effect::motor_stops, "propeller blocked"},
                                                 {6, Effect::motor_stops, "voltage too low"},
                                                 {7, Effect::motor_stops, "overcurrent"},
                                                 {8, Effect::motor_stops, "electronics overheated"},
                                                 {21, Effect::warning, "tiller not calibrated"},
                                                 {22, Effect::warning, "tiller's sensor broken"},
                                                 {23, Effect::warning, "tiller out of range"},
                                                 {30, Effect::motor_stops, "no contact with the motor"},
                                                 {32, Effect::warning, "no contact with the tiller"},
                                                 {33, Effect::warning, "fault on the motor's bus"},
                                                 {41, Effect::warning, "wrong charging voltage"},
                                                 {42, Effect::warning, "wrong charging voltage"},
                                                 {43, Effect::battery_fails, "battery empty"},
                                                 {45, Effect::battery_fails, "battery overcurrent"},
                                                 {46, Effect::battery_fails, "battery too hot or cold"},
                                                 {48, Effect::warning, "too hot or cold to charge"}}};

// Adds the errors of the known bits, and returns the other bits.
unsigned add_known(DriveErrors& errors, unsigned bits, std::span<const Meaning> meanings) {
  for (const auto& [bit, effect, name] : meanings) {
    if ((bits >> bit & 1U) != 0) errors.push_back({effect, std::string{name}});
    bits &= ~(1U << bit);
  }
  return bits;
}

}  // namespace

DriveErrors motor_errors(unsigned error_bits, unsigned status_bits) {
  DriveErrors errors;
  if (const unsigned unknown = add_known(errors, error_bits, error_bit_meanings); unknown != 0)
    errors.push_back({Effect::warning, fmt::format("unknown error 0x{:X}", unknown)});
  add_known(errors, status_bits, status_bit_meanings);
  return errors;
}

DriveErrors system_errors(unsigned code) {
  if (code == 0) return {};
  const auto* known = std::ranges::find(code_meanings, code, &Meaning::number);
  if (known == code_meanings.end()) return {{Effect::warning, fmt::format("unknown error E{:02}", code)}};
  return {{known->effect, fmt::format("{} (E{:02})", known->name, code)}};
}

std::string describe(const DriveErrors& errors) {
  Names names;
  for (const DriveError& error : errors) names.push_back(error.name);
  return join(names);
}

void MotorRestarter::hear_errors(const DriveErrors& errors) {
  DriveErrors stops = errors;
  std::erase_if(stops, [](const DriveError& error) { return error.effect != Effect::motor_stops; });
  stops_ = stops;
  has_refused_ = has_refused_ && !stops_.empty();
}

void MotorRestarter::hear_rpm(double rpm) {
  constexpr double turning_rpm = 50;
  is_turning_ = std::abs(rpm) > turning_rpm;
  turning_reports_ = is_turning_ ? std::min(turning_reports_ + 1, proof_reports) : 0;
  has_refused_ = has_refused_ && turning_reports_ < proof_reports;
}

double MotorRestarter::filter(double ordered, Instant now) {
  constexpr Duration pause = 1s;
  constexpr Duration attempt = 3s;
  constexpr Duration spin_up = 1500ms;
  constexpr double least_actuation = 0.1;
  if (stops_.empty() || is_turning_ || std::abs(ordered) < least_actuation) {
    refused_since_.reset();
    return ordered;
  }
  // A motor that was at rest is tried first, since it may only be repeating an old error.
  if (!refused_since_) refused_since_ = now;
  has_refused_ = has_refused_ || now - *refused_since_ >= spin_up;
  return (now - *refused_since_) % (attempt + pause) < attempt ? ordered : 0;
}

}  // namespace lutra::devices::torqeedo
