#pragma once

#include <memory>

#include "hunt/waypoint_follower.hpp"
#include "mission/basic_maneuvers.hpp"
#include "safety/berth.hpp"

namespace lutra::hunt {

/// Where a boat sails when the hunt is over. With a berth of its own it needs no radio to keep apart from the others.
struct Home {
  Point place;
  safety::Berth berth;
};

/// What a boat does when the time is up: it sails to a place of its own near home, or lies as a listening buoy.
class HuntEnd {
public:
  /// Without a home, the boat holds its position and waits to be picked up.
  HuntEnd(std::optional<Home> home, mission::ManeuverSettings settings, Instant now)
      : home_{home}, settings_{std::move(settings)}, began_at_{now} {}

  mission::Order update(const HuntContext& context, const mission::Situation& situation, WaypointFollower& follower);

  const std::optional<Home>& home() const { return home_; }

  /// Where the boat intends to stop.
  std::optional<Point> place() const { return place_; }

private:
  void choose_place(const HuntContext& context);
  void choose_berth(const HuntContext& context, const chart::Points& taken);

  std::optional<Home> home_;
  mission::ManeuverSettings settings_;
  Instant began_at_;
  std::optional<Point> place_;
  std::deque<Point> way_in_;  // Waypoints that lead past the other boats' berths.
  std::unique_ptr<mission::Maneuver> buoy_;
};

}  // namespace lutra::hunt
