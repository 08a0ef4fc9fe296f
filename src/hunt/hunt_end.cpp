#include "hunt/hunt_end.hpp"

#include "hunt/formation.hpp"
#include "imc/msg/listen.hpp"

namespace lutra::hunt {
namespace {

constexpr double buoy_radius_m = 25;
constexpr double buoys_apart_m = 2 * buoy_radius_m + 30;

// Places that are this much nearer than they should be still count as apart.
constexpr double slack_m = 5;

}  // namespace

void HuntEnd::choose_berth(const HuntContext& scene, const chart::Points& taken) {
  const routing::RoutePlanner& pilot = scene.pilot;
  const double room_m = stopping_room_m(pilot);
  const double apart_m = home_->berth.spacing_m - 1;
  place_ = berth_near(pilot, home_->place, room_m, {}, 0);
  if (!place_) return;
  const Point middle = *place_;
  const chart::Points way = way_between(pilot, scene.boat, middle);
  const Point from_m = (way.size() > 1 ? way[way.size() - 2] : scene.boat) - middle;

  // A shore may push the inner berths out of their places, so those are worked out too.
  chart::Points inner;
  for (safety::Berth berth{0, home_->berth.circles}; berth.circle < home_->berth.circle; ++berth.circle) {
    if (const auto spot = berth_near(pilot, middle + berth.spot_m(from_m), room_m, inner, apart_m))
      inner.push_back(*spot);
  }
  inner.insert(inner.end(), taken.begin(), taken.end());
  place_ = berth_near(pilot, middle + home_->berth.spot_m(from_m), room_m, inner, apart_m);
  way_in_.clear();
  for (const NorthEast offset_m : home_->berth.way_in_m(from_m)) {
    if (pilot.deep().outline().clearance_m(middle + offset_m) >= room_m) way_in_.push_back(middle + offset_m);
  }
}

void HuntEnd::choose_place(const HuntContext& scene) {
  const double apart_m = home_ ? home_->berth.spacing_m : buoys_apart_m;
  chart::Points taken;
  for (const Teammate& mate : scene.crew.in_touch(scene.now)) {
    if (mate.phase == Phase::end && mate.goal && mate.id < scene.crew.own_id()) taken.push_back(*mate.goal);
  }
  const auto is_too_near = [&](Point other) { return (other - *place_).length() < apart_m - slack_m; };
  if (place_ && std::ranges::none_of(taken, is_too_near)) return;
  if (home_) return choose_berth(scene, taken);
  place_ = berth_near(scene.pilot, scene.boat, stopping_room_m(scene.pilot) + buoy_radius_m, taken, apart_m);
}

mission::Order HuntEnd::update(const HuntContext& scene, const mission::Situation& situation,
                               WaypointFollower& sailor) {
  if (buoy_) return buoy_->update(situation);
  choose_place(scene);
  if (!place_) return mission::Order::fail("there is no safe place to end at");
  const auto is_at = [&](Point place) { return (place - scene.boat).length() < there_m; };
  if (!way_in_.empty() && is_at(way_in_.front())) way_in_.pop_front();
  const bool is_there = is_at(*place_);
  const bool waits_its_turn = home_ && scene.now - began_at_ < home_->berth.delay();
  const bool has_settled = scene.now - began_at_ > Team::out_of_touch;
  if (!is_there || !has_settled) {
    const SteeringGoal wish =
        is_there || waits_its_turn ? SteeringGoal{} : SteeringGoal{way_in_.empty() ? *place_ : way_in_.front()};
    mission::Order order = sailor.carry_out(wish, scene, situation.has_arrived);
    if (!sailor.is_blocked()) return order;
    if (way_in_.empty()) return mission::Order::fail("there is no safe way to the place to end at");
    way_in_.clear();
    return order;
  }
  if (home_) return mission::Order::done();
  const Position centre = scene.pilot.plane().to_position(*place_);
  buoy_ = mission::make_maneuver(imc::Listen{centre.lat_rad, centre.lon_rad, buoy_radius_m, 0, 1}, settings_);
  return buoy_->update({situation.now, situation.position});
}

}  // namespace lutra::hunt
