#pragma once

#include <functional>

#include "hunt/team.hpp"

/// @file Places for a boat to lie, round a fish or a home.

namespace lutra::hunt {

/// A place as seen from the middle of a ring.
struct FormationSlot {
  double bearing_rad = 0;
  double range_m = 0;

  Point about(Point centre) const { return centre + Point::polar(range_m, bearing_rad); }
};

/// The safe station of least cost that has the fish in earshot; nearer or farther than `range_m` only if it must be.
/// @param cost of a bearing, in radians squared.
std::optional<FormationSlot> choose_station(const HuntContext& scene, Point fish, double range_m,
                                            const std::function<double(double)>& cost);

/// How far a bearing is from spreading the boats evenly round the fish, in radians squared. Two boats stand as two of
/// three would: opposite each other, neither would see the fish move across their line.
double crowding(double bearing_rad, const std::vector<double>& other_bearings_rad);

/// The next point to steer for, so as to reach a station without passing over the fish.
Point skirt(const HuntContext& scene, Point fish, const FormationSlot& station);

/// The place nearest to `wanted` that has `room_m` to unsafe water, and is `apart_m` from each of `taken`.
std::optional<Point> berth_near(const routing::RoutePlanner& pilot, Point wanted, double room_m,
                                const chart::Points& taken, double apart_m);

}  // namespace lutra::hunt
