#include "routing/plan_review.hpp"

#include <utility>

#include "base/error.hpp"
#include "imc/msg/idle_maneuver.hpp"
#include "imc/msg/plan_transition.hpp"
#include "imc/msg/rows.hpp"
#include "imc/msg/rows_coverage.hpp"
#include "imc/msg/scheduled_goto.hpp"
#include "mission/step_marks.hpp"
#include "storage/file.hpp"

namespace lutra::routing {
namespace {

// Describes an unsafe leg. `breach` is only where the leg enters the margin, so this looks further along for the
// hazard.
UnsafePlace explain(const NavigableWater& water, const std::string& subject, Point breach, Point end) {
  const chart::Outline& outline = water.outline();
  if (const auto edge = outline.first_breach(breach, end, 0)) {
    const chart::Hazard worst = water.worst_hazard_on((end - *edge).length() > 0 ? Points{*edge, end} : Points{end});
    return {worst.place, fmt::format("{} meets {} at {}", subject, worst.what, water.name_of(worst.place))};
  }
  const Point step = (end - breach) * (0.25 / std::max((end - breach).length(), 0.25));
  while ((end - breach).length() > 0.25 && outline.clearance_m(breach + step) < outline.clearance_m(breach))
    breach = breach + step;
  return {breach, fmt::format("{} passes {} at {}", subject, water.hazard_near(breach), water.name_of(breach))};
}

UnsafePlace explain_area(const NavigableWater& water, const std::string& name, Point place) {
  const chart::Hazard worst = water.worst_hazard_on({place});
  return {place, fmt::format("the area of {} and its margin reach {} at {}", name, worst.what, water.name_of(place))};
}

}  // namespace

std::vector<UnsafePlace> review_route(const NavigableWater& water, double margin_m, const Points& route) {
  std::vector<UnsafePlace> findings;
  for (std::size_t i = route.size() > 1 ? 1 : 0; i < route.size(); ++i) {
    if (const auto breach = water.outline().first_breach(route[i > 0 ? i - 1 : 0], route[i], margin_m))
      findings.push_back(explain(water, i > 0 ? fmt::format("leg {}", i) : "the point", *breach, route[i]));
  }
  return findings;
}

std::optional<PlanReviewer::Footprint> PlanReviewer::footprint_of(const imc::PlanManeuver& step) const {
  const auto route = mission::route_of(step.data);
  if (!route || route->waypoints.empty()) return std::nullopt;
  Footprint footprint{fmt::format("step '{}' ({})", one_line(step.maneuver_id), step.data.name()), route->speed};
  for (const Position waypoint : route->waypoints) footprint.waypoints.push_back(planner_.plane().to_point(waypoint));
  footprint.entry = {footprint.waypoints.front()};
  footprint.is_led = route->is_led;
  if (step.data.as<imc::ScheduledGoto>() != nullptr) footprint.speed = {maneuvers_.scheduled.most_mps};
  footprint.covers_hull = step.data.as<imc::Rows>() != nullptr || step.data.as<imc::RowsCoverage>() != nullptr;
  if (const auto area = mission::area_of(step.data, maneuvers_)) {
    for (const Position centre : area->centres)
      footprint.area.push_back({planner_.plane().to_point(centre), area->radius_m});
    if (footprint.area.size() > 1) footprint.entry = footprint.area.front();
  }
  return footprint;
}

void PlanReviewer::move_on(StartRegion& place, const imc::PlanManeuver& step,
                           const std::optional<Footprint>& footprint) {
  if (footprint) place = {footprint->area.empty() ? std::vector<Disc>{{footprint->waypoints.back()}} : footprint->area};
  if (footprint ? footprint->is_led : step.data.as<imc::IdleManeuver>() == nullptr) place = {};
}

std::optional<UnsafePlace> PlanReviewer::review_entry(const StartRegion& from, const Footprint& footprint) const {
  const double margin_m = planner_.rules().limits.margin_m;
  const auto [goal, goal_radius_m] = footprint.entry;
  for (const auto& [start, radius_m] : from.discs.empty() ? std::vector<Disc>{{goal}} : from.discs) {
    const auto breach = from.is_boat ? planner_.breach_from_boat(start, goal, margin_m, margin_m + goal_radius_m)
                                     : planner_.deep().outline().first_breach(start, goal, margin_m + radius_m,
                                                                              margin_m + goal_radius_m);
    if (breach)
      return explain(planner_.deep(),
                     fmt::format("the way {}to {}", from.is_boat ? "from the boat " : "", footprint.name), *breach,
                     goal);
  }
  return std::nullopt;
}

std::vector<UnsafePlace> PlanReviewer::review_inside(const Footprint& footprint) const {
  const NavigableWater& water = planner_.deep();
  const double margin_m = planner_.rules().limits.margin_m;
  if (!footprint.area.empty()) {
    const Disc first = footprint.area.front();
    const auto breach =
        water.outline().first_breach(first.centre, footprint.area.back().centre, first.radius_m + margin_m);
    if (!breach) return {};
    return {explain_area(water, footprint.name,
                         water.outline().contains(*breach) ? water.outline().nearest_edge(*breach) : *breach)};
  }
  if (footprint.waypoints.size() < 2) return {};
  std::vector<UnsafePlace> findings = review_route(water, margin_m, footprint.waypoints);
  for (UnsafePlace& finding : findings) finding.text = fmt::format("{}: {}", footprint.name, finding.text);
  if (!footprint.covers_hull || !findings.empty()) return findings;
  const chart::Shape hull = chart::Shape::line(footprint.waypoints).convex_hull();
  const auto inside = hull.dimension() == 2 ? water.outline().corner_within(hull.paths().front()) : std::nullopt;
  if (inside) findings.push_back(explain_area(water, footprint.name, *inside));
  return findings;
}

std::vector<UnsafePlace> PlanReviewer::review(const mission::Plan& plan, std::optional<Point> boat) const {
  std::vector<UnsafePlace> findings;
  StartRegion place;
  if (boat) place = {{{*boat}}, true};
  // A plan that loops is followed a second time as far as its first step with a position, to check the leg that closes
  // it.
  std::vector<int> visits(plan.steps().size());
  for (std::optional<std::size_t> index = 0; index && ++visits[*index] <= 2; index = plan.after(*index)) {
    const imc::PlanManeuver& step = plan.steps()[*index].maneuver;
    const auto footprint = footprint_of(step);
    if (const auto finding = footprint ? review_entry(place, *footprint) : std::nullopt) findings.push_back(*finding);
    if (footprint && visits[*index] == 2) break;
    if (footprint) std::ranges::move(review_inside(*footprint), std::back_inserter(findings));
    move_on(place, step, footprint);
  }
  return findings;
}

Points PlanReviewer::way_round(Point from, Point to, const std::string& name) const {
  Passage passage = planner_.passage(from, to);
  if (!passage) throw InputError{"{} cannot be rerouted: {}", name, passage.refusal};
  return std::move(passage.waypoints);
}

// A detour starts from the middle of the previous step's area, and ends at the next step's first waypoint.
Points PlanReviewer::detour_into(const StartRegion& from, const Footprint& footprint) const {
  if (from.discs.empty() || !review_entry(from, footprint)) return {};
  const Point start = (from.discs.front().centre + from.discs.back().centre) * 0.5;
  Points way = way_round(start, footprint.waypoints.front(), footprint.name);
  if (from.discs.front().radius_m == 0) way.erase(way.begin());
  if (footprint.entry.radius_m == 0) way.pop_back();
  return way;
}

imc::Any PlanReviewer::with_detours_inside(const imc::Any& maneuver, const Footprint& footprint) const {
  const std::vector<UnsafePlace> findings = review_inside(footprint);
  if (findings.empty()) return maneuver;
  if (!footprint.area.empty()) throw InputError{"{}", findings.front().text};
  const std::vector<double> planned_s = mission::route_of(maneuver)->times_s;
  Points way{footprint.waypoints.front()};
  std::vector<double> times_s(planned_s.empty() ? 0 : 1);
  for (std::size_t i = 1; i < footprint.waypoints.size(); ++i) {
    const Point next = footprint.waypoints[i];
    const bool is_safe = !planner_.deep().outline().first_breach(way.back(), next, planner_.rules().limits.margin_m);
    const Points leg = is_safe ? Points{way.back(), next} : way_round(way.back(), next, footprint.name);
    // A trajectory's leg keeps its speed, so the points after a detour are due later.
    for (std::size_t k = 1; k < leg.size() && !planned_s.empty(); ++k) {
      constexpr double least_s = 0.1;
      const double share = is_safe ? 1 : (leg[k] - leg[k - 1]).length() / std::max((next - way.back()).length(), 1.0);
      times_s.push_back(times_s.back() + std::max(share * (planned_s[i] - planned_s[i - 1]), is_safe ? 0 : least_s));
    }
    way.insert(way.end(), leg.begin() + 1, leg.end());
  }
  return path_through(way, footprint.speed, std::move(times_s));
}

imc::Any PlanReviewer::path_through(const Points& waypoints, control::Speed speed, std::vector<double> times_s) const {
  mission::Route route{.speed = speed, .times_s = std::move(times_s)};
  for (const Point waypoint : waypoints) route.waypoints.push_back(planner_.plane().to_position(waypoint));
  return mission::maneuver_along(route);
}

imc::PlanSpecification PlanReviewer::reroute(const mission::Plan& plan, std::optional<Point> boat) const {
  imc::PlanSpecification rerouted = plan.specification();
  rerouted.maneuvers.clear();
  rerouted.transitions.clear();
  Names ids;
  for (const mission::Plan::Step& step : plan.steps()) ids.push_back(step.maneuver.maneuver_id);

  std::string last_id;
  std::vector<imc::Any> leaving_actions;
  const auto lead_to = [&](const std::string& id) {
    if (rerouted.maneuvers.empty()) rerouted.start_man_id = id;
    if (!rerouted.maneuvers.empty())
      rerouted.transitions.emplace_back(
          imc::PlanTransition{last_id, id, "ManeuverIsDone", std::exchange(leaving_actions, {})});
    last_id = id;
  };
  StartRegion place;
  if (boat) place = {{{*boat}}, true};
  const auto approach = [&](const imc::PlanManeuver& step, const std::optional<Footprint>& footprint) {
    if (const Points detour = footprint ? detour_into(place, *footprint) : Points{}; !detour.empty()) {
      std::string id = "Detour to " + step.maneuver_id;
      while (contains(ids, id)) id += '\'';
      lead_to(ids.emplace_back(id));
      mission::detour_mark.put_on(rerouted, id);
      rerouted.maneuvers.emplace_back(imc::PlanManeuver{id, path_through(detour, footprint->speed)});
    }
    lead_to(step.maneuver_id);
  };
  for (const mission::Plan::Step& step : plan.steps()) {
    imc::PlanManeuver maneuver = step.maneuver;
    const auto footprint = footprint_of(maneuver);
    approach(maneuver, footprint);
    if (footprint) maneuver.data = with_detours_inside(maneuver.data, *footprint);
    rerouted.maneuvers.emplace_back(std::move(maneuver));
    leaving_actions = step.leaving_actions;
    move_on(place, step.maneuver, footprint);
  }
  if (const auto again = plan.after(plan.steps().size() - 1)) {
    approach(plan.steps()[*again].maneuver, footprint_of(plan.steps()[*again].maneuver));
  } else {
    lead_to(plan.ends_in_error() ? "_error_" : "_done_");
  }
  const std::vector<UnsafePlace> left = review({rerouted, mission::Abilities::any(), std::nullopt}, boat);
  if (!left.empty()) throw InputError{"{}", left.front().text};
  return rerouted;
}

imc::PlanReview PlanReviewer::answer(const imc::PlanReview& request, std::optional<Point> boat, bool reroutes) const {
  using Op = imc::PlanReview::Op;
  imc::PlanReview verdict{Op::safe, request.request_id};
  const auto problem = storage::attempt([&] {
    const auto* specification = request.plan.as<imc::PlanSpecification>();
    if (specification == nullptr) throw InputError{"the request holds no plan"};
    const mission::Plan plan{*specification, mission::Abilities::any(), std::nullopt};
    const std::vector<UnsafePlace> findings = review(plan, boat);
    if (findings.empty()) return;
    verdict.info = findings.front().text;
    if (!reroutes && request.op != Op::request_detour) throw InputError{"{}", verdict.info};
    verdict.plan = reroute(plan, boat);
    verdict.op = Op::rerouted;
  });
  return problem ? imc::PlanReview{Op::unsafe, request.request_id, {}, *problem} : verdict;
}

}  // namespace lutra::routing
