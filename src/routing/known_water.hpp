#pragma once

#include <memory>

#include "mission/safe_water.hpp"
#include "routing/sounded_shoals.hpp"

namespace lutra::routing {

/// The water that neither the chart nor the echo sounder finds unsafe. With no chart and no shoal, all is safe.
class KnownWater final : public mission::SafeWater {
public:
  explicit KnownWater(const RouteRules& rules) : rules_{rules} {}

  /// Null means no chart.
  void set_chart(std::shared_ptr<const RoutePlanner> planner) { planner_ = std::move(planner); }
  void hear(const imc::SoundedShoal& shoal);

  bool is_clear(Position boat, Position end, double radius_m) const override;

  /// It leads round what is charted only, so each of its legs still needs is_clear().
  std::vector<Position> way_towards(Position boat, Position goal) const override;

private:
  RouteRules rules_;
  std::shared_ptr<const RoutePlanner> planner_;
  SoundedShoals shoals_;
  chart::Plane shoal_plane_;
  std::optional<chart::Outline> sounded_;
};

}  // namespace lutra::routing
