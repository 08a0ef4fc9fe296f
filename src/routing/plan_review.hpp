#pragma once

#include <optional>
#include <string>
#include <vector>

#include "imc/msg/plan_review.hpp"
#include "mission/basic_maneuvers.hpp"
#include "mission/plan.hpp"
#include "routing/route_planner.hpp"

namespace lutra::routing {

/// A place where a route or plan is unsafe.
struct UnsafePlace {
  Point place;
  std::string text;  ///< Which leg or step, where, and why.
};

/// One for each unsafe leg.
std::vector<UnsafePlace> review_route(const NavigableWater& water, double margin_m, const Points& route);

/// Checks plans against a chart: their legs in sailing order, and each maneuver's whole area. A maneuver that has no
/// fixed route cannot be checked, and neither can the leg after it.
class PlanReviewer {
public:
  /// `maneuvers` says how small circles are widened.
  PlanReviewer(const RoutePlanner& planner, mission::ManeuverSettings maneuvers)
      : planner_{planner}, maneuvers_{std::move(maneuvers)} {}

  /// Without `boat` the way to the first step is left out.
  std::vector<UnsafePlace> review(const mission::Plan& plan, std::optional<Point> boat) const;

  /// The plan with a way round in place of each unsafe leg. @throws InputError if that cannot make it safe.
  imc::PlanSpecification reroute(const mission::Plan& plan, std::optional<Point> boat) const;

  /// The reply to a review request. Any error gives UNSAFE. A REQUEST_DETOUR is rerouted even without `reroutes`.
  imc::PlanReview answer(const imc::PlanReview& request, std::optional<Point> boat, bool reroutes) const;

private:
  struct Disc {
    Point centre;
    double radius_m = 0;
  };

  // Where the boat may be when a step has ended: within the convex hull of the discs. No discs means unknown.
  struct StartRegion {
    std::vector<Disc> discs;
    bool is_boat = false;
  };

  struct Footprint {
    std::string name;
    control::Speed speed;
    Points waypoints;
    Disc entry;
    std::vector<Disc> area;  // For a maneuver that stays within an area.
    bool covers_hull = false;
    bool is_led = false;  // Where it ends is not known.
  };

  std::optional<Footprint> footprint_of(const imc::PlanManeuver& step) const;
  static void move_on(StartRegion& place, const imc::PlanManeuver& step, const std::optional<Footprint>& footprint);
  std::optional<UnsafePlace> review_entry(const StartRegion& from, const Footprint& footprint) const;
  std::vector<UnsafePlace> review_inside(const Footprint& footprint) const;
  Points way_round(Point from, Point to, const std::string& name) const;
  Points detour_into(const StartRegion& from, const Footprint& footprint) const;
  imc::Any with_detours_inside(const imc::Any& maneuver, const Footprint& footprint) const;
  imc::Any path_through(const Points& waypoints, control::Speed speed, std::vector<double> times_s = {}) const;

  const RoutePlanner& planner_;
  mission::ManeuverSettings maneuvers_;
};

}  // namespace lutra::routing
