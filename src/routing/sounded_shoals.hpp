#pragma once

#include <map>

#include "imc/msg/sounded_shoal.hpp"
#include "routing/route_planner.hpp"

namespace lutra::routing {

/// The places that the echo sounder has found too shallow. They count on top of the chart.
class SoundedShoals {
public:
  /// Adds, replaces or withdraws one.
  void hear(const imc::SoundedShoal& shoal);

  bool empty() const { return shoals_.empty(); }

  /// The index for a new shoal. When all are taken, it is that of the shoal farthest from the boat.
  std::uint8_t free_index(Position boat) const;

  /// All water but the shoals with less than that depth; empty if there are none.
  std::optional<chart::Outline> water_round(const chart::Plane& plane, double least_depth_m) const;

  /// A planner for the water round some places, with the shoals as obstructions. It is as slow to build as a chart of
  /// that size.
  /// @param charted if given, its chart counts too, and `plane` and `rules` must be its own.
  RoutePlanner planner_round(const Points& places, const chart::Plane& plane, const RouteRules& rules,
                             const RoutePlanner* charted) const;

  /// A planner that includes the shoals. Empty unless the charted route to the goal comes too near one.
  std::optional<RoutePlanner> planner_for(const RoutePlanner& charted, Position boat, Position goal) const;

private:
  std::map<std::uint8_t, imc::SoundedShoal> shoals_;
};

}  // namespace lutra::routing
