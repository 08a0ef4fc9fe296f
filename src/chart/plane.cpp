#include "chart/plane.hpp"

#include <GeographicLib/Constants.hpp>
#include <GeographicLib/TransverseMercator.hpp>

namespace lutra::chart {
namespace {

const GeographicLib::TransverseMercator& projection() {
  static const GeographicLib::TransverseMercator unscaled{GeographicLib::Constants::WGS84_a(),
                                                          GeographicLib::Constants::WGS84_f(), 1};
  return unscaled;
}

Point from_equator(Position origin, Position position) {
  Point point;
  projection().Forward(degrees(origin.lon_rad), degrees(position.lat_rad), degrees(position.lon_rad), point.east,
                       point.north);
  return point;
}

// A thread nearly always asks about the same plane.
Point origin_from_equator(Position origin) {
  thread_local std::pair<Position, Point> last;
  if (last.first != origin) last = {origin, from_equator(origin, origin)};
  return last.second;
}

}  // namespace

Point Plane::to_point(Position position) const {
  const Point point = from_equator(origin, position) - origin_from_equator(origin);
  constexpr double far_m = 3 * reach_m;
  return point.length() <= far_m ? point : Point{far_m, 0};
}

Position Plane::to_position(Point point) const {
  point = point + origin_from_equator(origin);
  double lat_deg = 0;
  double lon_deg = 0;
  projection().Reverse(degrees(origin.lon_rad), point.east, point.north, lat_deg, lon_deg);
  return Position::from_degrees(lat_deg, lon_deg);
}

double Plane::convergence_rad(Position position) const {
  return std::atan(std::tan(position.lon_rad - origin.lon_rad) * std::sin(position.lat_rad));
}

}  // namespace lutra::chart
