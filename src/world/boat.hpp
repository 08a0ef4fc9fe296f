#pragma once

#include <array>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string_view>

#include "base/time.hpp"
#include "world/chart_errors.hpp"
#include "world/hull.hpp"
#include "world/weather.hpp"

namespace lutra::world {

class SeaBed;

/// The weather round a boat, and what is broken aboard.
struct Conditions {
  NorthEast current_mps;
  NorthEast wind_mps;                  ///< The direction that the wind blows towards.
  NorthEast stream_mps;                ///< A further current, from the stream simulator.
  std::optional<double> gnss_noise_m;  ///< If given, it overrides the receiver's own setting.
  NorthEast gnss_error_m;
  bool has_gnss = true;
  bool has_compass = true;
  bool is_gnss_slow = false;  ///< It then reports once a second.
  std::array<bool, 2> motor_works{true, true};
  std::array<bool, 2> is_fouled{};  ///< The propeller then makes a third of its speed.
  /// The error word that each motor reports, port first. Only the emulated motor board heeds it.
  std::array<std::uint16_t, 2> motor_errors{};
  std::uint8_t battery_error = 0;   ///< The number that Torqeedo's tiller would show after an E.
  bool has_swapped_motors = false;  ///< The board's motor 0 is the starboard one.
  bool is_snagged = false;          ///< The hull is held where it is.
  double battery_health = 1;        ///< The share of their capacity that the packs still hold.
  double battery_sag_v = 0;
  double motor_temperature_c = 18.5;
  double compass_error_rad = 0;
  double gust_share = 0;  ///< The most that gusts add to the wind or take from it.
  Tide tide;
  Waves waves;
};

/// What is true of a boat.
struct Truth {
  Position origin;
  Motion motion;  ///< From the origin.
  Conditions conditions;
  Build build;
  NorthEast tide_mps;
  NorthEast wind_mps;     ///< With its gusts.
  NorthEast orbital_mps;  ///< The water's motion in the waves.
  double nominal_wh = 4 * pack_wh;
  std::array<double, 2> actuation{};  ///< The actuation after the motors' lag.
  std::array<double, 2> rpm{};
  double charge = 1;  ///< From 0 to 1.
  double power_w = 0;
  double sailed_m = 0;  ///< Over the ground.
  double unix_time_s = 0;
  int groundings = 0;
  bool is_aground = false;
  std::optional<double> least_room_m;  ///< The nearest that the hull has been to the ground, if there is a sea bed.

  Position position() const { return displaced(origin, motion.position_m); }
  NorthEast current_mps() const { return conditions.current_mps + conditions.stream_mps + tide_mps; }
  NorthEast velocity_mps() const { return motion.velocity_through_water_mps() + current_mps() + orbital_mps; }
  /// The speed of the faster propeller, ahead or astern.
  double faster_rpm() const { return std::max(std::abs(rpm[0]), std::abs(rpm[1])); }
  /// Whether a propeller turns faster than idle, which is 50 rpm.
  bool has_thrust() const { return faster_rpm() > 50; }
  double battery_v() const { return pack_v(charge, power_w) - conditions.battery_sag_v; }
  double capacity_wh() const { return nominal_wh * build.capacity * conditions.battery_health; }
};

/// A simulated Otter: hull, motors and batteries. It outlives its computer's reboots. Each call first advances it to
/// the present in fixed steps, so the result does not depend on how often it is called. Any thread may call it.
class Boat {
public:
  static constexpr std::string_view port_name = "simulated boat";

  /// A motor stops this long after its last order, as on the real motor board.
  static constexpr Duration thrust_lifetime = 1s;

  struct Time {
    Duration elapsed;
    double unix_time_s;
  };

  explicit Boat(std::function<Time()> clock) : clock_{std::move(clock)}, time_{clock_().elapsed} {}

  /// Only the first call of each of these three has an effect, so that neither a configuration nor a reboot can move a
  /// scenario's boat.
  void place(Position position);
  void turn_to(double heading_rad);
  void set_sea_bed(std::shared_ptr<const SeaBed> sea_bed);
  bool is_placed() const;

  /// Null if the sea has no bottom.
  std::shared_ptr<const SeaBed> sea_bed() const;

  /// Until this is called it is the nominal Otter, and the sea bed is as charted.
  void set_differences(const Build& build, const ChartErrors& chart_errors, const Turbulence& turbulence);

  /// The true depth under the boat. @param open_sea_m is used where the chart gives no depth.
  double depth_m(double open_sea_m);

  /// The distance from a hull at that position to the true ground; infinite if there is no ground.
  double room_m(Position position) const;

  /// Sets the batteries' nominal capacity.
  void set_battery_wh(double capacity_wh);
  void set_charge(double charge);

  /// Thruster 0 is port and 1 is starboard; others are ignored.
  void set_actuation(std::size_t thruster, double actuation);

  void change(const std::function<void(Conditions&)>& edit);

  Truth truth();

private:
  std::unique_lock<std::mutex> catch_up();
  void step();
  void drain(double step_s);
  void meet_the_ground(NorthEast before_m);
  void hold_at(NorthEast place_m);

  mutable std::mutex mutex_;
  std::function<Time()> clock_;
  Duration time_;
  Truth truth_;
  bool is_placed_ = false;
  bool is_turned_ = false;
  std::shared_ptr<const SeaBed> sea_bed_;
  double look_again_at_m_ = 0;  // The ground is next checked when `sailed_m` reaches this.
  ChartErrors chart_errors_;
  Turbulence turbulence_;
  NorthEast gust_mps_;
  std::array<double, 2> ordered_{};
  std::array<Duration, 2> ordered_until_{};
};

}  // namespace lutra::world
