#include "hunt/waypoint_follower.hpp"

#include "hunt/search_area.hpp"

namespace lutra::hunt {
namespace {

double route_margin_m(const routing::RoutePlanner& pilot) {
  return pilot.rules().limits.margin_m + pilot.rules().turning_margin_m;
}

}  // namespace

double stopping_room_m(const routing::RoutePlanner& pilot) { return route_margin_m(pilot) + there_m; }

chart::Points way_between(const routing::RoutePlanner& pilot, Point from, Point to) {
  if (!pilot.deep().outline().first_breach(from, to, route_margin_m(pilot))) return {to};
  chart::Points way = pilot.passage(from, to).waypoints;
  if (!way.empty()) way.erase(way.begin());
  return way;
}

bool is_in_shadow(const routing::RoutePlanner& pilot, Point from, Point to) {
  constexpr double grazing_m = 0.01;
  return pilot.wet().outline().comes_within(from, to, grazing_m);
}

mission::Order WaypointFollower::carry_out(const SteeringGoal& wish, const HuntContext& scene, bool has_arrived) {
  constexpr double same_goal_m = 5;
  constexpr Duration retry_time = 5s;
  if (!wish.goal) {
    blocked_at_.reset();
    return rest();
  }
  const bool is_same = (*wish.goal - goal_).length() < same_goal_m;
  if (is_same && blocked_at_ && scene.now - *blocked_at_ < retry_time) return rest();
  const bool is_same_speed = std::exchange(speed_share_, wish.speed_share) == wish.speed_share;
  if (is_same && is_same_speed && !way_.empty()) {
    if (!has_arrived) return {};
    way_.pop_front();
    return way_.empty() ? rest() : steer(scene, false);
  }
  goal_ = *wish.goal;
  const chart::Points way = wish.area != nullptr ? wish.area->way_between(scene.pilot, scene.boat, goal_)
                                                 : way_between(scene.pilot, scene.boat, goal_);
  way_.assign(way.begin(), way.end());
  blocked_at_ = way.empty() ? std::optional{scene.now} : std::nullopt;
  return way.empty() ? rest() : steer(scene, true);
}

mission::Order WaypointFollower::rest() {
  way_.clear();
  return std::exchange(is_adrift_, true) ? mission::Order{} : mission::Order::drift();
}

mission::Order WaypointFollower::steer(const HuntContext& scene, bool is_direct) {
  is_adrift_ = false;
  const Position end = scene.pilot.plane().to_position(way_.front());
  const control::Speed speed{scene.brief.speed_mps * speed_share_};
  return is_direct ? mission::Order::steer_direct(end, speed) : mission::Order::steer(end, speed);
}

}  // namespace lutra::hunt
