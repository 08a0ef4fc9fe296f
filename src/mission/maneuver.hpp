#pragma once

#include <optional>
#include <string>

#include "base/geodesy.hpp"
#include "base/time.hpp"
#include "control/speed_table.hpp"
#include "imc/msg/desired_path.hpp"

namespace lutra::mission {

/// What a maneuver is told at each update.
struct Situation {
  Instant now;
  std::optional<Position> position;  ///< Always known to a maneuver that needs_position().
  bool has_arrived = false;          ///< At the end of the last leg that it ordered, or on its circle.
};

/// What a maneuver wants next.
struct Order {
  enum class Kind { carry_on, steer, drift, done, fail, change_speed };
  Kind kind = Kind::carry_on;
  imc::DesiredPath path;
  std::string why;

  /// A leg to `end`, which continues from the last leg's end.
  static Order steer(Position end, control::Speed speed) {
    return {Kind::steer,
            {.end_lat = end.lat_rad,
             .end_lon = end.lon_rad,
             .speed = static_cast<float>(speed.value),
             .speed_units = speed.units,
             .flags = imc::DesiredPath::Flags::no_z}};
  }

  /// A leg straight from where the boat is.
  static Order steer_direct(Position end, control::Speed speed) {
    Order order = steer(end, speed);
    order.path.flags |= imc::DesiredPath::Flags::direct;
    return order;
  }

  static Order circle(Position centre, double radius_m, bool clockwise, control::Speed speed) {
    Order order = steer_direct(centre, speed);
    order.path.lradius = static_cast<float>(radius_m);
    if (!clockwise) order.path.flags |= imc::DesiredPath::Flags::cclockw;
    return order;
  }

  /// The same leg at another speed. Unlike a new leg, it leaves the guidance and the checks for headway undisturbed.
  static Order change_speed(control::Speed speed) {
    return {Kind::change_speed, {.speed = static_cast<float>(speed.value), .speed_units = speed.units}};
  }

  static Order drift() { return {Kind::drift}; }
  static Order done() { return {Kind::done}; }
  static Order fail(std::string why) { return {.kind = Kind::fail, .why = std::move(why)}; }
};

/// One run of a maneuver. It is updated at its start, a few times a second, and on arriving.
class Maneuver {
public:
  virtual ~Maneuver() = default;

  virtual Order update(const Situation& situation) = 0;

  /// Seconds left, if that is known.
  virtual std::optional<double> time_left_s(const Situation& /*situation*/) const { return std::nullopt; }

  virtual bool needs_position() const { return true; }

  /// What the operator should know, while the maneuver goes on but cannot do as it was told. Each new text is logged.
  virtual std::string trouble() const { return {}; }
};

}  // namespace lutra::mission
