#include "scenario/promises/zone_outline.hpp"

#include <algorithm>

namespace lutra::scenario {

// A place is inside if the edge, seen from there, makes a whole turn.
double ZoneOutline::room_m(NorthEast place_m) const {
  double turned_rad = 0;
  double nearest_m = HUGE_VAL;
  for (std::size_t i = 0; i < corners_m.size(); ++i) {
    const NorthEast from_m = corners_m[i] - place_m;
    const NorthEast to_m = corners_m[(i + 1) % corners_m.size()] - place_m;
    const NorthEast edge_m = to_m - from_m;
    turned_rad += std::atan2(cross(from_m, to_m), dot(from_m, to_m));
    const double share = std::clamp(-dot(from_m, edge_m) / std::max(dot(edge_m, edge_m), 1e-9), 0.0, 1.0);
    nearest_m = std::min(nearest_m, (from_m + edge_m * share).length());
  }
  return (std::abs(turned_rad) > pi) == name.empty() ? nearest_m : -nearest_m;
}

double ZoneOutline::girth_m() const {
  double sum_m = 0;
  for (std::size_t i = 0; i < corners_m.size(); ++i)
    sum_m += (corners_m[(i + 1) % corners_m.size()] - corners_m[i]).length();
  return sum_m;
}

bool ZoneOutline::is_same_as(const ZoneOutline& other) const {
  const auto is_near = [](NorthEast one, NorthEast another) { return (one - another).length() < 0.1; };
  return name == other.name && std::ranges::equal(corners_m, other.corners_m, is_near);
}

double room_among_m(const std::vector<ZoneOutline>& zones, NorthEast place_m) {
  double least_m = HUGE_VAL;
  for (const ZoneOutline& zone : zones) least_m = std::min(least_m, zone.room_m(place_m));
  return least_m;
}

}  // namespace lutra::scenario
