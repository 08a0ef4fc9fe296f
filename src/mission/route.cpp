#include "mission/route.hpp"

#include "base/error.hpp"
#include "imc/msg/follow_path.hpp"
#include "imc/msg/goto.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/listen.hpp"
#include "imc/msg/loiter.hpp"
#include "imc/msg/path_point.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/rows_coverage.hpp"
#include "imc/msg/station_keeping.hpp"
#include "imc/positions.hpp"
#include "imc/reflection.hpp"
#include "mission/crash_stop.hpp"

namespace lutra::mission {
namespace {

constexpr double max_rows = 2000;

std::optional<double> stay_of(std::uint16_t duration_s) {
  return duration_s == 0 ? std::nullopt : std::optional<double>{duration_s};
}

template <class Maneuver>
Route route_through(const Maneuver& maneuver, const std::vector<NorthEast>& offsets_m,
                    std::optional<double> stay_s = 0) {
  const Position origin = imc::position_of(maneuver);
  if (!origin.is_valid())
    throw InputError{"{}, {} is not a latitude and longitude in radians", origin.lat_rad, origin.lon_rad};
  if (maneuver.speed_units > imc::SpeedUnits::percentage) throw InputError{"its speed has an unknown unit"};
  if (maneuver.speed <= 0) throw InputError{"its speed is {}, so it would never get there", maneuver.speed};
  Route route{.speed = {maneuver.speed, maneuver.speed_units}, .stay_s = stay_s};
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
  if (const auto* idle = maneuver.as<imc::IdleManeuver>()) return Route{.stay_s = stay_of(idle->duration)};
  return std::nullopt;
}

double length_m(Position start, std::span<const Position> waypoints) {
  double sum_m = 0;
  for (const Position waypoint : waypoints) sum_m += distance_m(std::exchange(start, waypoint), waypoint);
  return sum_m;
}

}  // namespace lutra::mission
