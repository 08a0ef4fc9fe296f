#include "hunt/waypoint_follower.hpp"

#include "hunt/search_area.hpp"

namespace lutra::hunt {
namespace {

double route_margin_m(const routing::RoutePlanner& planner) {
  return planner.rules().limits.margin_m + planner.rules().turning_margin_m;
}

}  // namespace

double stopping_room_m(const routing::RoutePlanner& planner) { return route_margin_m(planner) + arrival_m; }

bool can_stop_at(const routing::RoutePlanner& planner, Point place) {
  return planner.deep().outline().clearance_m(place) >= stopping_room_m(planner);
}

std::optional<Point> safe_stop_near(const routing::RoutePlanner& planner, Point wanted, double reach_m) {
  const chart::Outline& safe = planner.deep().outline();
  Point place = wanted;
  for (int step = 0; step < 4 && (place - wanted).length() < reach_m; ++step) {
    const double room_m = safe.clearance_m(place);
    if (room_m >= stopping_room_m(planner)) return place;
    place = place +
            (place - safe.nearest_edge(place)) * ((stopping_room_m(planner) + 1 - room_m) / (room_m != 0 ? room_m : 1));
  }
  return std::nullopt;
}

chart::Points way_between(const routing::RoutePlanner& planner, Point from, Point to) {
  if (!planner.deep().outline().first_breach(from, to, route_margin_m(planner))) return {to};
  chart::Points way = planner.passage(from, to).waypoints;
  if (!way.empty()) way.erase(way.begin());
  return way;
}

bool is_in_shadow(const routing::RoutePlanner& planner, Point from, Point to) {
  constexpr double grazing_m = 0.01;
  return planner.wet().outline().comes_within(from, to, grazing_m);
}

mission::Order WaypointFollower::carry_out(const SteeringGoal& steering, const HuntContext& context, bool has_arrived) {
  constexpr double same_goal_m = 5;
  constexpr Duration retry_time = 5s;
  if (!steering.goal) {
    blocked_at_.reset();
    return rest();
  }
  const bool is_same = (*steering.goal - goal_).length() < same_goal_m;
  if (is_same && blocked_at_ && context.now - *blocked_at_ < retry_time) return rest();
  const control::Speed speed = steering.rpm ? control::Speed{*steering.rpm, imc::SpeedUnits::rpm}
                                            : control::Speed{context.terms.speed_mps * steering.speed_share};
  const bool is_same_speed = std::exchange(speed_, speed).value == speed.value;
  if (is_same && is_same_speed && !way_.empty()) {
    if (!has_arrived) return {};
    way_.pop_front();
    return way_.empty() ? rest() : steer(context, false);
  }
  goal_ = *steering.goal;
  const chart::Points way = steering.area != nullptr ? steering.area->way_between(context.planner, context.boat, goal_)
                                                     : way_between(context.planner, context.boat, goal_);
  way_.assign(way.begin(), way.end());
  blocked_at_ = way.empty() ? std::optional{context.now} : std::nullopt;
  return way.empty() ? rest() : steer(context, true);
}

mission::Order WaypointFollower::rest() {
  way_.clear();
  return std::exchange(is_adrift_, true) ? mission::Order{} : mission::Order::drift();
}

mission::Order WaypointFollower::steer(const HuntContext& context, bool is_direct) {
  is_adrift_ = false;
  const Position end = context.planner.plane().to_position(way_.front());
  return is_direct ? mission::Order::steer_direct(end, speed_) : mission::Order::steer(end, speed_);
}

}  // namespace lutra::hunt
