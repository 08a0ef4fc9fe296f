#pragma once

#include "planning/review.hpp"
#include "planning/sounded_shoals.hpp"

namespace lutra::planning {

/// Holds plans against the chart, and then against the shoals that the echo sounder has found.
struct ShoalReviewer {
  std::shared_ptr<const Pilot> charted;  ///< Null if there is no chart.
  SoundedShoals shoals;
  chart::Plane plane;
  Rules rules;
  mission::ManeuverSettings maneuvers;

  /// As PlanReviewer::answer().
  imc::PlanReview answer(const imc::PlanReview& request, Point boat, bool reroutes) const;
};

}  // namespace lutra::planning
