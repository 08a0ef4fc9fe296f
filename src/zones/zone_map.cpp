#include "zones/zone_map.hpp"

namespace lutra::zones {
namespace {

using chart::Point;
using chart::Shape;

Shape whole_plane() { return Shape::rectangle(chart::Box::around({}, 2 * chart::Plane::reach_m)); }

// An edge that is straight in latitude and longitude, as the page draws it, bends on the plane.
Shape shape_of(const Zone& zone, const chart::Plane& plane) {
  constexpr double longest_piece_m = 1000;
  chart::Points ring;
  for (std::size_t i = 0; i < zone.corners.size(); ++i) {
    const Position from = zone.corners[i];
    const Position to = zone.corners[(i + 1) % zone.corners.size()];
    const int pieces = 1 + static_cast<int>(distance_m(from, to) / longest_piece_m);
    for (int piece = 0; piece < pieces; ++piece) {
      const double share = static_cast<double>(piece) / pieces;
      ring.push_back(plane.to_point({from.lat_rad + share * (to.lat_rad - from.lat_rad),
                                     from.lon_rad + share * wrap_angle(to.lon_rad - from.lon_rad)}));
    }
  }
  // A zone far off the plane shrinks to one point, which must still make a ring.
  ring.push_back(ring.front());
  return Shape::polygon(std::move(ring)).mended().areas();
}

Shape restricted(const Shape& water, const Zone& zone, const chart::Plane& plane) {
  return (zone.name.empty() ? water.intersection(shape_of(zone, plane)) : water.minus(shape_of(zone, plane))).areas();
}

}  // namespace

ZoneMap::ZoneMap(Zones zones, const chart::Plane& plane)
    : zones_{std::move(zones)}, plane_{plane}, permitted_{permitted_shape()} {
  for (const Zone& zone : zones_.all()) permitted_by_each_.emplace_back(restricted(whole_plane(), zone, plane_));
}

Shape ZoneMap::permitted_shape() const {
  Shape permitted = whole_plane();
  for (const Zone& zone : zones_.all()) permitted = restricted(permitted, zone, plane_);
  return permitted;
}

std::vector<const Zone*> ZoneMap::barring(const chart::Points& line, double margin_m) const {
  std::vector<const Zone*> found;
  for (std::size_t zone = 0; zone < permitted_by_each_.size(); ++zone) {
    const chart::Outline& permitted = permitted_by_each_[zone];
    bool is_barred = permitted.clearance_m(line.front()) < margin_m;
    for (std::size_t i = 1; i < line.size() && !is_barred; ++i)
      is_barred = permitted.first_breach(line[i - 1], line[i], margin_m).has_value();
    if (is_barred) found.push_back(&zones_.all()[zone]);
  }
  return found;
}

ZoneMap ZoneMap::without_those_at(Point point, double margin_m) const {
  Zones others;
  for (std::size_t zone = 0; zone < permitted_by_each_.size(); ++zone) {
    if (permitted_by_each_[zone].clearance_m(point) >= margin_m) others.add(zones_.all()[zone]);
  }
  return {std::move(others), plane_};
}

Point ZoneMap::with_room(Point point, double room_m) const {
  // In a corner, a step away from one edge leads towards the other, so it takes several.
  constexpr int most_steps = 6;
  Point best = point;
  double best_m = -HUGE_VAL;
  for (int step = 0; step < most_steps && best_m < room_m; ++step) {
    const double now_m = permitted_.clearance_m(point);
    if (now_m > best_m) std::tie(best, best_m) = std::pair{point, now_m};
    if (now_m == 0) break;
    point = point + (point - permitted_.nearest_edge(point)) * ((room_m + 0.5 - now_m) / now_m);
  }
  return best;
}

std::string describe_breach(const Zone& zone) { return (zone.name.empty() ? "outside " : "in ") + zone.describe(); }

}  // namespace lutra::zones
