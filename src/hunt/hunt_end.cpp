#include "hunt/hunt_end.hpp"

#include "hunt/formation.hpp"
#include "imc/msg/listen.hpp"

namespace lutra::hunt {
namespace {

constexpr double buoy_radius_m = 25;
constexpr double buoys_apart_m = 2 * buoy_radius_m + 30;

// Two places may be this much nearer than the spacing before a new one is chosen.
constexpr double slack_m = 5;

}  // namespace

void HuntEnd::choose_berth(const HuntContext& context, const chart::Points& taken) {
  const routing::RoutePlanner& planner = context.planner;
  const double room_m = stopping_room_m(planner);
  const double apart_m = home_->berth.spacing_m - 1;
  place_ = safe_place_near(planner, home_->place, room_m, {}, 0);
  if (!place_) return;
  const Point middle = *place_;
  const chart::Points way = way_between(planner, context.boat, middle);
  const Point from_m = (way.size() > 1 ? way[way.size() - 2] : context.boat) - middle;

  // A shore may displace the inner berths, so they are worked out first and then avoided.
  chart::Points inner;
  for (safety::Berth berth{0, home_->berth.circles}; berth.circle < home_->berth.circle; ++berth.circle) {
    if (const auto spot = safe_place_near(planner, middle + berth.spot_m(from_m), room_m, inner, apart_m))
      inner.push_back(*spot);
  }
  inner.insert(inner.end(), taken.begin(), taken.end());
  place_ = safe_place_near(planner, middle + home_->berth.spot_m(from_m), room_m, inner, apart_m);
  way_in_.clear();
  for (const NorthEast offset_m : home_->berth.way_in_m(from_m)) {
    if (can_stop_at(planner, middle + offset_m)) way_in_.push_back(middle + offset_m);
  }
}

void HuntEnd::choose_place(const HuntContext& context) {
  const double apart_m = home_ ? home_->berth.spacing_m : buoys_apart_m;
  chart::Points taken;
  for (const Teammate& teammate : context.team.in_touch(context.now)) {
    if (teammate.phase == Phase::end && teammate.goal && teammate.id < context.team.own_id())
      taken.push_back(*teammate.goal);
  }
  const auto is_too_near = [&](Point other) { return (other - *place_).length() < apart_m - slack_m; };
  if (place_ && std::ranges::none_of(taken, is_too_near)) return;
  if (home_) return choose_berth(context, taken);
  place_ =
      safe_place_near(context.planner, context.boat, stopping_room_m(context.planner) + buoy_radius_m, taken, apart_m);
}

mission::Order HuntEnd::update(const HuntContext& context, const mission::Situation& situation,
                               WaypointFollower& follower) {
  if (buoy_) return buoy_->update(situation);
  choose_place(context);
  if (!place_) return mission::Order::fail("there is no safe place to end at");
  const auto is_at = [&](Point place) { return (place - context.boat).length() < arrival_m; };
  if (!way_in_.empty() && is_at(way_in_.front())) way_in_.pop_front();
  const bool is_there = is_at(*place_);
  const bool waits_its_turn = home_ && context.now - began_at_ < home_->berth.delay();
  const bool has_settled = context.now - began_at_ > Team::out_of_touch;
  if (!is_there || !has_settled) {
    const SteeringGoal steering =
        is_there || waits_its_turn ? SteeringGoal{} : SteeringGoal{way_in_.empty() ? *place_ : way_in_.front()};
    mission::Order order = follower.carry_out(steering, context, situation.has_arrived);
    if (!follower.is_blocked()) return order;
    if (way_in_.empty()) return mission::Order::fail("there is no safe way to the place to end at");
    way_in_.clear();
    return order;
  }
  if (home_) return mission::Order::done();
  const Position centre = context.planner.plane().to_position(*place_);
  buoy_ = mission::make_maneuver(imc::Listen{centre.lat_rad, centre.lon_rad, buoy_radius_m, 0, 1}, settings_);
  return buoy_->update({situation.now, situation.position});
}

}  // namespace lutra::hunt
