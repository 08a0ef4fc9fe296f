#include "hunt/census_squad.hpp"

#include <array>

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {
namespace {

constexpr std::size_t squad_size = 3;

// What it costs to add a place to a ring, for lying near another or in line with the first two.
double ring_cost(const chart::Points& taken, Point place, double radius_m) {
  constexpr double least_apart_m = 40;
  double cost = 0;
  for (const Point other : taken) {
    const double apart_m = (place - other).length();
    if (apart_m < std::max(least_apart_m, 0.6 * radius_m)) return HUGE_VAL;
    cost += 2 * std::pow(std::max(1.2 - apart_m / radius_m, 0.0), 2);
  }
  if (taken.size() != 2) return cost;
  const double off_line_m = std::abs(cross(taken[1] - taken[0], place - taken[0])) / (taken[1] - taken[0]).length();
  return cost + 6 * std::pow(std::max(1 - off_line_m / radius_m, 0.0), 2);
}

}  // namespace

bool Squad::follow(const HuntContext& context) {
  const imc::SystemId own_id = context.team.own_id();
  std::vector<Teammate> boats = context.team.in_touch(context.now);
  std::erase_if(boats, [](const Teammate& teammate) { return teammate.phase == Phase::end; });
  others_goals_.clear();
  elders_goals_.clear();
  for (const Teammate& teammate : boats) {
    if (teammate.goal) others_goals_.push_back(*teammate.goal);
    if (teammate.goal && teammate.id < own_id) elders_goals_.push_back(*teammate.goal);
  }
  const auto own = boats.insert(std::ranges::lower_bound(boats, own_id, {}, &Teammate::id),
                                Teammate{.id = own_id, .place = context.boat});

  const std::size_t squads = std::max(boats.size() / squad_size, 1UL);
  const std::size_t number = std::min(static_cast<std::size_t>(own - boats.begin()) / squad_size, squads - 1);
  if (number + 1 < squads) boats.resize((number + 1) * squad_size);
  boats.erase(boats.begin(), boats.begin() + static_cast<std::ptrdiff_t>(number * squad_size));

  // If all kept to each other, two that are far apart would change places. So the others keep to the first.
  leads_ = boats.front().id == own_id;
  const Teammate& guide = leads_ ? boats.back() : boats.front();
  anchor_ = boats.size() > 1 ? std::optional{guide.goal.value_or(guide.place)} : std::nullopt;

  const double near_m = std::max(4 * context.terms.hearing_range_m, 1500.0);
  company_ = {{own_id, context.boat}};
  for (std::size_t i = 0; i < company_.size(); ++i) {
    for (const Teammate& boat : boats) {
      if (!is_in_company(boat.id) && (boat.place - company_[i].place).length() < near_m)
        company_.push_back({boat.id, boat.place});
    }
  }
  std::ranges::sort(company_, {}, &Member::id);
  own_index_ = static_cast<std::size_t>(std::ranges::find(company_, own_id, &Member::id) - company_.begin());
  return borders_.follow(context);
}

bool Squad::is_claimed(Point stop, double within_m) const {
  return std::ranges::any_of(elders_goals_, [&](Point goal) { return (goal - stop).length() < within_m; });
}

double Squad::straying_m(Point stop, double range_m) const {
  constexpr double free_ranges = 2.2;
  return anchor_ ? (leads_ ? 0.3 : 1.5) * std::max((stop - *anchor_).length() - free_ranges * range_m, 0.0) : 0;
}

chart::Points ring_round(const routing::RoutePlanner& planner, Point centre, double radius_m, double bearing_rad,
                         double turn_rad, std::size_t boats) {
  constexpr int bearings = 24;
  constexpr std::array<std::pair<double, double>, 5> radii_and_costs{
      {{1, 0}, {1.5, 0.4}, {0.6, 0.4}, {2.2, 1.5}, {3.2, 4}}};
  const bool is_in_water = planner.wet().outline().contains(centre);
  chart::Points places;
  while (places.size() < boats) {
    const double wanted_rad = bearing_rad + turn_rad * static_cast<double>(places.size());
    std::optional<Point> best;
    double least_cost = HUGE_VAL;
    for (const auto& [share, radius_cost] : radii_and_costs) {
      for (int i = 0; i < bearings; ++i) {
        const double off_rad = wrap_angle(2 * pi * i / bearings);
        const Point place = centre + Point::polar(share * radius_m, wanted_rad + off_rad);
        double cost = radius_cost + 0.5 * off_rad * off_rad + ring_cost(places, place, radius_m);
        if (cost >= least_cost) continue;
        const double spare_m = planner.deep().outline().clearance_m(place) - stopping_room_m(planner);
        cost += std::max(1 - spare_m / drifting_room_m, 0.0);
        if (cost >= least_cost || spare_m < 0 || (is_in_water && is_in_shadow(planner, centre, place))) continue;
        least_cost = cost;
        best = place;
      }
    }
    if (!best) return {};
    places.push_back(*best);
  }
  return places;
}

}  // namespace lutra::hunt
