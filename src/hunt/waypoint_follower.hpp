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
  const SearchArea* area = nullptr;  ///< To keep inside on the way.
};

/// A boat that is this near a goal is there; the path controller may end a leg 10 m abeam.
inline constexpr double there_m = 12;

/// The distance from unsafe water at which a boat may stop and drift.
double stopping_room_m(const routing::RoutePlanner& pilot);

/// The waypoints after `from`; none if there is no safe way.
chart::Points way_between(const routing::RoutePlanner& pilot, Point from, Point to);

/// Whether land stands between two places in the water.
bool is_in_shadow(const routing::RoutePlanner& pilot, Point from, Point to);

/// Turns wishes into legs through safe water. It is the only part of a hunt that steers.
class WaypointFollower {
public:
  mission::Order carry_out(const SteeringGoal& wish, const HuntContext& scene, bool has_arrived);

  /// Whether it found no safe way to the last goal, and drifts for that.
  bool is_blocked() const { return blocked_at_.has_value(); }

private:
  mission::Order rest();
  mission::Order steer(const HuntContext& scene, bool is_direct);

  std::deque<Point> way_;
  Point goal_;
  double speed_share_ = 1;
  bool is_adrift_ = false;
  std::optional<Instant> blocked_at_;
};

}  // namespace lutra::hunt
