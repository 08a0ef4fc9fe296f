#pragma once

#include <functional>

#include "routing/route_planner.hpp"

/// @file Ways out of zones and round them. Each planner here must have zones. A track runs from home to the boat.

namespace lutra::routing {

/// The safe place that a boat at `from` sails to when it goes home: home itself, unless that is at a quay, in a zone or
/// the like.
Point landfall(const RoutePlanner& planner, Point from, Point home);

/// The shortest way from a boat in a zone to safe water outside all zones. It keeps to the chart's safe water, and
/// enters no other zone. It starts at the boat, and is empty if there is none.
/// @param may_end_at lets the caller choose among the places where the way could end.
Points way_out_of_zones(const RoutePlanner& planner, Point boat, const std::function<bool(Point)>& may_end_at);

/// The way back along the track until that is clear of the zones. Empty if it never is.
Points way_back_out(const zones::ZoneMap& zones, const Points& track);

/// The stretches of a track that lead through a zone, or so near one that the guard would stop the boat. A stretch
/// that the track begins or ends in is left out, since no detour avoids it.
std::vector<Points> barred_stretches(const zones::ZoneMap& zones, const Points& track);

/// The track with a detour in place of each such stretch that has one.
Points track_round_zones(const RoutePlanner& planner, const Points& track);

}  // namespace lutra::routing
