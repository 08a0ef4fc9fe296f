#pragma once

#include "control/speed_table.hpp"
#include "routing/path_finder.hpp"

namespace lutra::routing {

/// The depths and margins that a boat must keep.
struct RouteRules {
  chart::Limits limits;         ///< For plans and references.
  double manual_depth_m = 1;    ///< The least depth when it is steered by hand.
  double turning_margin_m = 5;  ///< Its own routes keep this much more than the limits ask.
};

/// Says where on a chart a boat may sail, and finds routes there. visibility_graph.hpp explains the algorithm and the
/// margins. Any number of threads may ask at once.
class RoutePlanner {
public:
  /// The longest way out of unsafe water.
  static constexpr double longest_exit_m = 150;

  RoutePlanner(const std::shared_ptr<const chart::Chart>& chart, const RouteRules& rules,
               const GraphCache& cache = GraphCache{});

  /// The same planner with the zones taken out of its deep() water. So whatever plans in that water keeps to them.
  /// @param charted one without zones.
  RoutePlanner(std::shared_ptr<const RoutePlanner> charted, const zones::Zones& zones,
               const GraphCache& cache = GraphCache{});

  /// For a boat with zones and no chart: all water counts as deep. It can say what the zones forbid, but not what is
  /// safe.
  static RoutePlanner in_open_sea(const zones::Zones& zones, const RouteRules& rules);

  /// False for one from in_open_sea().
  bool has_chart() const { return has_chart_; }

  /// Null if it has no zones.
  const zones::ZoneMap* zones() const { return zones_.get(); }

  /// This planner without its zones.
  const RoutePlanner& charted() const { return charted_ ? *charted_ : *this; }

  /// This planner without its zones, and with those instead.
  RoutePlanner with_other_zones(const zones::Zones& zones) const {
    return {charted_ ? charted_ : std::make_shared<const RoutePlanner>(*this), zones};
  }

  const RouteRules& rules() const { return rules_; }
  const chart::Plane& plane() const { return deep().plane(); }
  bool covers(Point point) const { return coverage_.contains(point); }

  /// deep() is the water for plans, afloat() that for steering by hand, and wet() all that does not dry. Only
  /// deep() leaves out the zones.
  const NavigableWater& deep() const { return finder_.water(); }
  const NavigableWater& afloat() const { return afloat_; }
  const NavigableWater& wet() const { return wet_; }

  /// Where a leg from the boat first is unsafe. A boat that is inside the margin may leave it, if that soon gets it
  /// clear and takes it no nearer to any danger.
  std::optional<Point> breach_from_boat(Point boat, Point to, double margin_m, double to_margin_m) const;

  /// A route that the grounding guard will accept, also for a boat that starts inside the margin. The goal must be
  /// safe.
  Passage passage(Point boat, Point goal) const;

  /// The goal; or, if no safe way leads there, the nearest place within `reach_m` of it that one does lead to.
  Point nearest_goal(Point boat, Point goal, double reach_m) const;

private:
  struct Exit {
    Point end;
    double cost_m = 0;
  };

  std::optional<Point> breach_leaving(Point boat, Point to, double margin_m, double to_margin_m, double slack_m) const;
  std::map<Index, Exit> exits(Point point, bool is_boat) const;

  RouteRules rules_;
  std::shared_ptr<const RoutePlanner> charted_;
  std::shared_ptr<const zones::ZoneMap> zones_;
  bool has_chart_ = true;
  chart::Outline coverage_;
  NavigableWater afloat_;
  NavigableWater wet_;
  PathFinder finder_;
};

/// The time and energy for a route in still water.
struct Cost {
  double time_s = 0;
  double energy_wh = 0;
};
Cost cost_of(double length_m, control::Speed speed, const control::SpeedTable& speeds);

}  // namespace lutra::routing
