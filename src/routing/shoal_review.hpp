#pragma once

#include "routing/plan_review.hpp"
#include "routing/sounded_shoals.hpp"

namespace lutra::routing {

/// Checks plans against the chart, and then against the shoals that the echo sounder has found.
struct ShoalReviewer {
  std::shared_ptr<const RoutePlanner> charted;  ///< Null if there is no chart.
  SoundedShoals shoals;
  chart::Plane plane;
  RouteRules rules;
  mission::ManeuverSettings maneuvers;

  /// As PlanReviewer::answer().
  imc::PlanReview answer(const imc::PlanReview& request, Point boat, bool reroutes) const;
};

}  // namespace lutra::routing
