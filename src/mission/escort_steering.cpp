#include "mission/escort_steering.hpp"

#include <algorithm>
#include <utility>

#include "mission/maneuver_settings.hpp"

namespace lutra::mission {
namespace {

constexpr double lead_s = 10;
constexpr double steerage_mps = 0.4;
constexpr double reached_m = 5.5;
constexpr double least_tolerance_m = 8;

// What the boat passes a system by, on top of the safe distance.
constexpr double passing_room_m = 3;

// A leg ends some metres early, and its bearing must be steady.
constexpr double shortest_leg_m = 15;
constexpr double longest_leg_m = 200;

}  // namespace

Order EscortSteering::steer(const Situation& situation, const Goal& goal, const std::vector<SystemTrack>& others) {
  const Position boat = *situation.position;
  neighbours_.clear();
  for (const SystemTrack& other : others) {
    constexpr double slack_mps = 1;
    constexpr double most_slack_m = 5;
    const bool is_under_way = other.velocity_mps.length() >= SystemTracks::under_way_mps;
    const double slack_m = is_under_way ? std::min(slack_mps * to_seconds(situation.now - other.at), most_slack_m) : 0;
    neighbours_.push_back({offset_between(boat, other.position), offset_between(boat, other.reckoned(situation.now)),
                           other.velocity_mps, slack_m});
  }
  // A current may carry a boat that has stopped on towards the last reported position.
  for (const Neighbour& other : neighbours_) {
    constexpr double overrun_m = 3.5;
    if (other.reported_m.length() < settings_.safe_distance_m + other.slack_m - overrun_m)
      return retreat(situation, other.reported_m);
  }
  const Aim aim = aim_for(situation, goal);
  if (!may_rest(aim, goal.tolerance_m))
    return sail(situation, aim, aim.is_final ? aim.way_m.length() / lead_s : settings_.top_speed_mps);

  const auto nearest = std::ranges::min_element(neighbours_, {}, [](const auto& it) { return it.reckoned_m.length(); });
  const bool is_crowded = nearest != neighbours_.end() && nearest->reckoned_m.length() < settings_.safe_distance_m;
  if (!is_crowded && passes_clear({}, lead_s)) return rest(boat, aim);
  return retreat(situation, nearest->reckoned_m);
}

Order EscortSteering::retreat(const Situation& situation, NorthEast from_m) {
  return sail(situation, {NorthEast::polar(shortest_leg_m, from_m.bearing_rad() + pi)}, settings_.top_speed_mps);
}

EscortSteering::Aim EscortSteering::aim_for(const Situation& situation, const Goal& goal) {
  constexpr Duration routing_period = 5s;
  const Position boat = *situation.position;
  const bool is_moving = goal.velocity_mps.length() >= SystemTracks::under_way_mps;
  Position ahead = is_moving ? displaced(goal.position, goal.velocity_mps * lead_s) : goal.position;
  if (const auto lane_m = overtaking_way_m(offset_between(boat, goal.position));
      lane_m && water_.is_clear(boat, displaced(boat, *lane_m), 0))
    ahead = displaced(boat, *lane_m);
  if (water_.is_clear(boat, ahead, 0)) {
    routed_at_.reset();
    has_way_ = true;
    is_barred_ = false;
    return {offset_between(boat, ahead), is_moving};
  }
  if (!routed_at_ || situation.now - *routed_at_ >= routing_period) {
    routed_at_ = situation.now;
    std::vector<Position> way = water_.way_towards(boat, goal.position);
    const bool had_way = std::exchange(has_way_, !way.empty());
    is_barred_ = way.empty() || distance_m(way.back(), goal.position) > least_tolerance_m;
    // With no way, the boat stays where it first found that out.
    if (has_way_ || had_way) detour_ = has_way_ ? std::move(way) : std::vector{boat};
  }
  while (detour_.size() > 1 && (distance_m(boat, detour_[0]) < reached_m || water_.is_clear(boat, detour_[1], 0)))
    detour_.erase(detour_.begin());
  return {offset_between(boat, detour_.front()), false, detour_.size() == 1};
}

// A boat that only turned aside as it came near would cut in too soon, and force the system to give way. Behind one
// that is seldom heard, it would fall in astern again at each new report. So it overtakes in a lane of its own.
std::optional<NorthEast> EscortSteering::overtaking_way_m(NorthEast goal_m) const {
  for (const Neighbour& other : neighbours_) {
    if (other.velocity_mps.length() < SystemTracks::under_way_mps) continue;
    // Ahead of the system, and to its starboard.
    const double course_rad = other.velocity_mps.bearing_rad();
    const NorthEast boat_at_m = (other.reckoned_m * -1).rotated(-course_rad);
    const NorthEast goal_at_m = (goal_m - other.reckoned_m).rotated(-course_rad);
    const double lane_m = settings_.nearest_goal_m();
    const bool is_same_side = boat_at_m.east * goal_at_m.east > 0;
    if (goal_at_m.north <= settings_.safe_distance_m || (is_same_side && std::abs(goal_at_m.east) >= lane_m)) continue;
    if (boat_at_m.north >= goal_at_m.north - least_tolerance_m) continue;
    const double run_m = other.velocity_mps.length() * lead_s + shortest_leg_m;
    // Once past, it leaves the lane at a shallow angle, so that it still gains on the system.
    constexpr double run_per_side = 3;
    const NorthEast aim_m =
        boat_at_m.north < settings_.safe_distance_m / 2
            ? NorthEast{run_m, std::copysign(lane_m, boat_at_m.east)}
            : NorthEast{boat_at_m.north + std::max(run_m, run_per_side * std::abs(boat_at_m.east - goal_at_m.east)),
                        goal_at_m.east};
    return other.reckoned_m + aim_m.rotated(course_rad);
  }
  return std::nullopt;
}

bool EscortSteering::may_rest(const Aim& aim, double tolerance_m) const {
  if (!aim.is_final) return false;
  double near_m = mode_ == Mode::sailing ? reached_m : std::max(tolerance_m, least_tolerance_m);
  if (mode_ == Mode::circling && !aim.is_moving) near_m += std::max(settings_.loiter_radius_m, tightest_circle_m);
  // The nearest safe place may be just where another system lies.
  for (const Neighbour& other : is_barred_ ? neighbours_ : std::vector<Neighbour>{}) {
    const double lacking_m = settings_.nearest_goal_m() - (other.reckoned_m - aim.way_m).length();
    if (lacking_m > 0) return aim.way_m.length() <= near_m + lacking_m;
  }
  return aim.way_m.length() <= near_m;
}

Order EscortSteering::rest(Position boat, const Aim& aim) {
  if (settings_.loiter_radius_m <= 0 || aim.is_moving) return drift();
  const double radius_m = std::max(settings_.loiter_radius_m, tightest_circle_m);
  const NorthEast centre_m = mode_ == Mode::circling ? offset_between(boat, leg_end_) : aim.way_m;
  const bool has_room = std::ranges::all_of(neighbours_, [&](const Neighbour& other) {
    return (other.reckoned_m - centre_m).length() > radius_m + settings_.nearest_goal_m();
  });
  if (!has_room || !water_.is_clear(boat, displaced(boat, centre_m), radius_m)) return drift();
  if (std::exchange(mode_, Mode::circling) == Mode::circling) return {};
  leg_end_ = displaced(boat, centre_m);
  return Order::circle(leg_end_, radius_m, true, {settings_.top_speed_mps});
}

Order EscortSteering::drift() {
  return std::exchange(mode_, Mode::drifting) == Mode::drifting ? Order{} : Order::drift();
}

// A system that is too near already must at least come no nearer.
bool EscortSteering::passes_clear(NorthEast velocity_mps, double span_s) const {
  return std::ranges::all_of(neighbours_, [&](const Neighbour& other) {
    const NorthEast closing_mps = velocity_mps - other.velocity_mps;
    const double approach = dot(other.reckoned_m, closing_mps);
    if (approach <= 0) return true;
    const double nearest_s = std::min(approach / dot(closing_mps, closing_mps), span_s);
    return (other.reckoned_m - closing_mps * nearest_s).length() >= settings_.safe_distance_m + passing_room_m;
  });
}

double EscortSteering::stopping_speed_mps(double course_rad) const {
  constexpr double stopping_s = 3;
  double most_mps = settings_.top_speed_mps;
  for (const Neighbour& other : neighbours_) {
    const NorthEast seen_m = other.reported_m.rotated(-course_rad);
    const double safe_m = settings_.safe_distance_m;
    if (seen_m.north <= 0 || std::abs(seen_m.east) >= safe_m) continue;
    const double run_m = seen_m.north - std::sqrt(safe_m * safe_m - seen_m.east * seen_m.east);
    most_mps = std::min(most_mps, (run_m - other.slack_m) / stopping_s);
  }
  return most_mps;
}

Order EscortSteering::sail(const Situation& situation, const Aim& aim, double speed_mps) {
  constexpr int turns = 12;
  constexpr double guard_lookahead_s = 45;
  const Position boat = *situation.position;
  speed_mps = std::min(std::max(speed_mps, steerage_mps), settings_.top_speed_mps);
  const auto is_clear = [&](NorthEast leg_m) { return water_.is_clear(boat, displaced(boat, leg_m), 0); };
  const bool leads = aim.is_moving && std::ranges::any_of(neighbours_, [](const Neighbour& other) {
                       return dot(other.reckoned_m, other.velocity_mps) < 0;
                     });
  const bool must_pass = std::ranges::any_of(
      neighbours_, [&](const Neighbour& other) { return other.reckoned_m.length() < aim.way_m.length(); });
  // Straight on first, then ever further to each side in turn.
  for (int i = 0; i < 2 * turns; ++i) {
    const int steps = (i + 1) / 2;
    const double side = i % 2 == 1 ? side_ : -side_;
    const double course_rad = aim.way_m.bearing_rad() + side * steps * pi / turns;
    const bool ends_at_aim = i == 0 && !aim.is_moving;
    const double length_m =
        std::clamp(i == 0 ? aim.way_m.length() : speed_mps * lead_s, ends_at_aim ? 0 : shortest_leg_m, longest_leg_m);
    const NorthEast leg_m = NorthEast::polar(length_m, course_rad);
    if (!passes_clear(NorthEast::polar(speed_mps, course_rad), std::min(lead_s, length_m / speed_mps)) ||
        !is_clear(leg_m))
      continue;
    // Behind a system the boat slows down. To get past one, it turns further aside.
    const double safe_mps = std::min(speed_mps, stopping_speed_mps(course_rad));
    if (must_pass && safe_mps < speed_mps) continue;
    if (i > 0) side_ = side;
    if (safe_mps < std::min(speed_mps, steerage_mps)) return drift();
    // The collision guard expects a boat to stop at the end of its leg, which would be in the way of one astern.
    const NorthEast long_leg_m = NorthEast::polar(std::max(length_m, speed_mps * guard_lookahead_s), course_rad);
    return take_leg(situation, leads && is_clear(long_leg_m) ? long_leg_m : leg_m, safe_mps);
  }
  return drift();
}

// A new leg restarts the guidance, so the old one is kept while it leads much the same way.
Order EscortSteering::take_leg(const Situation& situation, NorthEast leg_m, double speed_mps) {
  constexpr double least_turn_rad = radians(6);
  constexpr double least_change_mps = 0.03;
  const NorthEast old_m = offset_between(*situation.position, leg_end_);
  const bool is_same = std::exchange(mode_, Mode::sailing) == Mode::sailing && !situation.has_arrived &&
                       std::abs(wrap_angle(old_m.bearing_rad() - leg_m.bearing_rad())) < least_turn_rad &&
                       std::abs(old_m.length() - leg_m.length()) < 0.25 * leg_m.length();
  if (is_same && std::abs(speed_mps - speed_mps_) < least_change_mps) return {};
  speed_mps_ = speed_mps;
  if (is_same) return Order::change_speed({speed_mps});
  leg_end_ = displaced(*situation.position, leg_m);
  return Order::steer_direct(leg_end_, {speed_mps});
}

}  // namespace lutra::mission
