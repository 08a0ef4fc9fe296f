#include "routing/known_water.hpp"

#include <span>

namespace lutra::routing {

void KnownWater::hear(const imc::SoundedShoal& shoal) {
  if (shoals_.empty()) shoal_plane_ = {{shoal.lat, shoal.lon}};
  shoals_.hear(shoal);
  sounded_ = shoals_.water_round(shoal_plane_, rules_.limits.least_depth_m);
}

bool KnownWater::is_clear(Position boat, Position end, double radius_m) const {
  const double margin_m = rules_.limits.margin_m;
  if (sounded_) {
    const Point from = shoal_plane_.to_point(boat);
    const Point to = shoal_plane_.to_point(end);
    // A boat that is inside the margin already may leave it.
    const double kept_m = std::min(margin_m, sounded_->clearance_m(from) - 1);
    if (sounded_->clearance_m(to) < margin_m + radius_m || (kept_m > 0 && sounded_->first_breach(from, to, kept_m)))
      return false;
  }
  if (!planner_) return true;
  const Point to = planner_->plane().to_point(end);
  return planner_->deep().outline().clearance_m(to) >= margin_m + radius_m &&
         !planner_->breach_from_boat(planner_->plane().to_point(boat), to, margin_m, margin_m);
}

std::vector<Position> KnownWater::way_towards(Position boat, Position goal) const {
  if (sounded_ && sounded_->clearance_m(shoal_plane_.to_point(goal)) < rules_.limits.margin_m) return {};
  if (!planner_) return {goal};
  const chart::Plane& plane = planner_->plane();
  const Point from = plane.to_point(boat);
  const Passage passage = planner_->passage(from, planner_->nearest_goal(from, plane.to_point(goal), HUGE_VAL));
  std::vector<Position> way;
  for (const Point waypoint : std::span{passage.waypoints}.subspan(passage ? 1 : 0))
    way.push_back(plane.to_position(waypoint));
  return way;
}

}  // namespace lutra::routing
