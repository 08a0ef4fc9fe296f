#pragma once

#include <functional>

#include "hunt/team.hpp"

/// @file Chooses where a boat stops: in the formation round a fish, or near a home.

namespace lutra::hunt {

/// A place in the formation, as a bearing and range from the fish.
struct FormationSlot {
  double bearing_rad = 0;
  double range_m = 0;

  Point about(Point centre) const { return centre + Point::polar(range_m, bearing_rad); }
};

/// The safe slot of least cost from which no land hides the fish. Ranges other than `range_m` cost extra.
/// @param cost of a bearing, in radians squared.
std::optional<FormationSlot> choose_slot(const HuntContext& context, Point fish, double range_m,
                                         const std::function<double(double)>& cost);

/// The slot of one of three boats that can hardly keep up with a fish: one on each beam, and one close astern. A slot
/// ahead would never be reached, and this shape still locates a fish that has drawn ahead of it.
/// @param swim_mps the fish's velocity through the water.
std::optional<FormationSlot> choose_crescent_slot(const HuntContext& context, Point fish, double range_m,
                                                  NorthEast swim_mps, std::optional<Point> own_goal,
                                                  const std::vector<Teammate>& others);

/// The cost of a bearing for spreading the boats evenly round the fish, in radians squared. Two boats aim for 90°
/// apart. Their TDOA cannot tell the two sides of the line between them, so the fish must stay well off that line.
double crowding(double bearing_rad, const std::vector<double>& other_bearings_rad, std::size_t boats);

/// The next point to steer for, so as to reach a slot without passing over the fish.
Point next_waypoint(const HuntContext& context, Point fish, const FormationSlot& slot);

/// The place nearest to `wanted` that has `room_m` to unsafe water, and is `apart_m` from each of `taken`.
std::optional<Point> safe_place_near(const routing::RoutePlanner& planner, Point wanted, double room_m,
                                     const chart::Points& taken, double apart_m);

}  // namespace lutra::hunt
