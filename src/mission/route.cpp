#include "mission/route.hpp"

#include "base/error.hpp"
#include "base/time.hpp"
#include "imc/msg/comms_relay.hpp"
#include "imc/msg/compass_calibration.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/follow_system.hpp"
#include "imc/msg/follow_trajectory.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/path_point.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/rows_coverage.hpp"
#include "imc/msg/scheduled_goto.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/msg/station_keeping_extended.hpp"
#include "imc/msg/trajectory_point.hpp"
#include "imc/positions.hpp"
#include "imc/reflection.hpp"
#include "mission/crash_stop.hpp"
#include "mission/maneuver_settings.hpp"

namespace lutra::mission {
namespace {

constexpr double max_rows = 2000;

std::optional<double> stay_of(std::uint16_t duration_s) {
  return duration_s == 0 ? std::nullopt : std::optional<double>{duration_s};
}

template <class Maneuver>
control::Speed speed_of(const Maneuver& maneuver) {
  if (maneuver.speed_units > imc::SpeedUnits::percentage) throw InputError{"its speed has an unknown unit"};
  if (maneuver.speed <= 0) throw InputError{"its speed is {}, so it would never get there", maneuver.speed};
  return {maneuver.speed, maneuver.speed_units};
}

// It chooses its own speed, up to this.
control::Speed speed_of(const imc::ScheduledGoto& /*go*/) { return {ManeuverSettings{}.scheduled.most_mps}; }

template <class Maneuver>
Route route_through(const Maneuver& maneuver, const std::vector<NorthEast>& offsets_m,
                    std::optional<double> stay_s = 0) {
  const Position origin = imc::position_of(maneuver);
  if (!origin.is_valid())
    throw InputError{"{}, {} is not a latitude and longitude in radians", origin.lat_rad, origin.lon_rad};
  Route route{.speed = speed_of(maneuver), .stay_s = stay_s};
  if constexpr (requires { maneuver.timeout; }) route.leg_timeout_s = maneuver.timeout;
  for (const NorthEast offset_m : offsets_m) route.waypoints.push_back(displaced(origin, offset_m));
  return route;
}

// The pattern that the console draws. Every second row lies `alternation` of a step from the one before it.
template <class Maneuver>
std::vector<NorthEast> lawn_mower(const Maneuver& rows, double step_m, double alternation) {
  if (rows.length <= 0 || rows.width < 0 || step_m <= 0)
    throw InputError{"its length and row spacing must be above zero"};
  constexpr double rounding_m = 1e-3;
  if ((rows.width + rounding_m) / step_m > max_rows + 1) throw InputError{"it has more than {} rows", max_rows};
  const double side = (rows.flags & Maneuver::Flags::curve_right) != 0 ? 1 : -1;
  const bool turns_square = (rows.flags & Maneuver::Flags::square_curve) != 0;
  std::vector<NorthEast> points;
  const auto add = [&](double along_m, double across_m) {
    points.push_back(NorthEast::polar(along_m, rows.bearing) +
                     NorthEast::polar(across_m, rows.bearing + side * (pi / 2 + rows.cross_angle)));
  };
  const double near_m = -rows.coff;
  const double far_m = rows.length + rows.coff;
  for (int row = 0;; ++row) {
    const bool is_outward = row % 2 == 0;
    const double across_m = step_m * (is_outward ? row : row - 1 + alternation);
    if (across_m > rows.width + rounding_m) return points;
    const double cut_m = turns_square || row == 0 ? 0 : rows.coff;
    add(is_outward ? near_m + cut_m : far_m - cut_m, across_m);
    add(is_outward ? far_m : near_m, across_m);
  }
}

std::vector<NorthEast> points_of(const imc::FollowPath& path) {
  if (path.points.empty()) throw InputError{"it has no points"};
  std::vector<NorthEast> points;
  for (const imc::Any& item : path.points) {
    const auto* point = item.as<imc::PathPoint>();
    if (point == nullptr) throw InputError{"it lists {} as a point", item.name()};
    points.push_back({point->x, point->y});
  }
  return points;
}

double row_spacing_m(const imc::RowsCoverage& rows) {
  const double swath_m =
      2.0 * rows.range * (rows.angaperture > 0 ? std::sin(std::min<double>(rows.angaperture, pi) / 2) : 1);
  return swath_m * (1 - rows.overlap / 200.0);
}

Route scheduled_route(const imc::ScheduledGoto& go) {
  constexpr double year_2020_s = 1'577'836'800;
  constexpr double year_2100_s = 4'102'444'800;
  if (go.arrival_time < year_2020_s || go.arrival_time > year_2100_s)
    throw InputError{"its arrival time, {}, is not in seconds since 1970, from 2020 to 2100", go.arrival_time};
  if (go.delayed > imc::ScheduledGoto::Delayed::fail) throw InputError{"what it does when late is unknown"};
  return route_through(go, {{}});
}

// IMC says that each time counts from the point before. Neptus and DUNE count all from the start, and so does this.
Route trajectory_route(const imc::FollowTrajectory& trajectory) {
  std::vector<NorthEast> points;
  std::vector<double> times_s;
  for (const imc::Any& item : trajectory.points) {
    const auto* point = item.as<imc::TrajectoryPoint>();
    if (point == nullptr) throw InputError{"it lists {} as a point", item.name()};
    if (times_s.empty() && point->t != 0) {
      points.emplace_back();
      times_s.push_back(0);
    }
    if (!times_s.empty() && point->t <= times_s.back())
      throw InputError{"its times must rise from 0, but {:g} s follows {:g} s", point->t, times_s.back()};
    points.push_back({point->x, point->y});
    times_s.push_back(point->t);
  }
  if (points.size() < 2) throw InputError{"it needs two points or more"};
  Route route = route_through(trajectory, points);
  route.times_s = std::move(times_s);
  return route;
}

template <class Maneuver>
Route circle_route(const Maneuver& maneuver) {
  if (maneuver.radius < 0) throw InputError{"its radius is below zero"};
  return route_through(maneuver, {{}}, stay_of(maneuver.duration));
}

void check_system(imc::SystemId system) {
  if (!imc::is_one_system(system)) throw InputError{"{:#06x} is not the id of one system", system};
}

Route follower_route(const imc::FollowSystem& follow) {
  constexpr double farthest_m = 5000;
  check_system(follow.system);
  if (std::hypot(follow.x, follow.y) > farthest_m) throw InputError{"its offset is over {} m", farthest_m};
  return {.speed = speed_of(follow), .stay_s = stay_of(follow.duration), .is_led = true};
}

Route relay_route(const imc::CommsRelay& relay) {
  check_system(relay.sys_a);
  check_system(relay.sys_b);
  if (relay.sys_a == relay.sys_b) throw InputError{"it names the same system twice"};
  if (relay.move_threshold < 0) throw InputError{"its move threshold is below zero"};
  const bool has_start = imc::position_of(relay) != Position{};
  Route route = route_through(relay, std::vector<NorthEast>(has_start ? 1 : 0), stay_of(relay.duration));
  route.is_led = true;
  return route;
}

}  // namespace

std::optional<Route> route_of(const imc::Any& maneuver) {
  if (!imc::is_finite(maneuver)) throw InputError{"one of its values is not a number"};
  if (const auto* stop = maneuver.as<imc::CrashStop>()) return crash_stop_route(*stop);
  if (const auto* go = maneuver.as<imc::Goto>()) return route_through(*go, {{}});
  if (const auto* path = maneuver.as<imc::FollowPath>()) return route_through(*path, points_of(*path));
  if (const auto* rows = maneuver.as<imc::Rows>()) {
    return route_through(*rows, lawn_mower(*rows, rows->hstep, rows->alternation / 100.0));
  }
  if (const auto* rows = maneuver.as<imc::RowsCoverage>())
    return route_through(*rows, lawn_mower(*rows, row_spacing_m(*rows), 1));
  if (const auto* loiter = maneuver.as<imc::Loiter>()) return route_through(*loiter, {{}}, stay_of(loiter->duration));
  if (const auto* station = maneuver.as<imc::StationKeeping>())
    return route_through(*station, {{}}, stay_of(station->duration));
  if (const auto* buoy = maneuver.as<imc::Listen>()) return route_through(*buoy, {{}}, stay_of(buoy->duration));
  if (const auto* station = maneuver.as<imc::StationKeepingExtended>()) return circle_route(*station);
  if (const auto* swing = maneuver.as<imc::CompassCalibration>()) {
    if (swing->direction > imc::CompassCalibration::Direction::iwindcurr) throw InputError{"its direction is unknown"};
    return circle_route(*swing);
  }
  if (const auto* go = maneuver.as<imc::ScheduledGoto>()) return scheduled_route(*go);
  if (const auto* trajectory = maneuver.as<imc::FollowTrajectory>()) return trajectory_route(*trajectory);
  if (const auto* follow = maneuver.as<imc::FollowSystem>()) return follower_route(*follow);
  if (const auto* relay = maneuver.as<imc::CommsRelay>()) return relay_route(*relay);
  if (const auto* idle = maneuver.as<imc::IdleManeuver>()) return Route{.stay_s = stay_of(idle->duration)};
  return std::nullopt;
}

imc::Any maneuver_along(const Route& route) {
  const Position first = route.waypoints.front();
  const bool has_times = route.times_s.size() > 1;
  const auto filled = [&](auto maneuver) -> imc::Any {
    maneuver.timeout = static_cast<std::uint16_t>(route.leg_timeout_s);
    maneuver.lat = first.lat_rad;
    maneuver.lon = first.lon_rad;
    maneuver.z_units = imc::ZUnits::depth;
    maneuver.speed = static_cast<float>(route.speed.value);
    maneuver.speed_units = route.speed.units;
    for (std::size_t i = 0; i < route.waypoints.size(); ++i) {
      const NorthEast offset_m = offset_between(first, route.waypoints[i]);
      const auto north_m = static_cast<float>(offset_m.north);
      const auto east_m = static_cast<float>(offset_m.east);
      if (has_times) {
        const auto time_s = static_cast<float>(route.times_s[i] - route.times_s.front());
        maneuver.points.emplace_back(imc::TrajectoryPoint{north_m, east_m, 0, time_s});
      } else {
        maneuver.points.emplace_back(imc::PathPoint{north_m, east_m});
      }
    }
    return maneuver;
  };
  return has_times ? filled(imc::FollowTrajectory{}) : filled(imc::FollowPath{});
}

double length_m(Position start, std::span<const Position> waypoints) {
  double sum_m = 0;
  for (const Position waypoint : waypoints) sum_m += distance_m(std::exchange(start, waypoint), waypoint);
  return sum_m;
}

}  // namespace lutra::mission
