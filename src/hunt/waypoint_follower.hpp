#pragma once

#include <deque>

#include "hunt/team.hpp"
#include "mission/maneuver.hpp"

namespace lutra::hunt {

class SearchArea;

/// What a part of the hunt wants of the boat. With no goal it drifts, thrusters off.
struct SteeringGoal {
  std::optional<Point> goal;
  double speed_share = 1;
  const SearchArea* area = nullptr;  ///< If set, the route stays inside it.
  std::optional<double> rpm;         ///< If set, the boat creeps at this instead of sprinting.
};

/// A boat has arrived when it is this near its goal. The path controller may end a leg 10 m to the side of it.
inline constexpr double arrival_m = 12;

/// The distance from unsafe water at which a boat may stop and drift.
double stopping_room_m(const routing::RoutePlanner& planner);
/// Whether a place is at least that far from unsafe water.
bool can_stop_at(const routing::RoutePlanner& planner, Point place);

/// That place if a boat can stop there, or else one nearby that is just far enough from unsafe water.
std::optional<Point> safe_stop_near(const routing::RoutePlanner& planner, Point wanted, double reach_m);

/// The waypoints after `from`; none if there is no safe way.
chart::Points way_between(const routing::RoutePlanner& planner, Point from, Point to);

/// Whether land stands between two places in the water.
bool is_in_shadow(const routing::RoutePlanner& planner, Point from, Point to);

/// Turns a SteeringGoal into legs through safe water. It is the only part of a hunt that steers.
class WaypointFollower {
public:
  mission::Order carry_out(const SteeringGoal& steering, const HuntContext& context, bool has_arrived);

  /// Whether the boat is drifting because there was no safe route to the last goal.
  bool is_blocked() const { return blocked_at_.has_value(); }

private:
  mission::Order rest();
  mission::Order steer(const HuntContext& context, bool is_direct);

  std::deque<Point> way_;
  Point goal_;
  control::Speed speed_;
  bool is_adrift_ = false;
  std::optional<Instant> blocked_at_;
};

}  // namespace lutra::hunt
