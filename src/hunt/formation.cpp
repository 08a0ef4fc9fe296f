#include "hunt/formation.hpp"

#include <array>

#include "hunt/waypoint_follower.hpp"

namespace lutra::hunt {

std::optional<FormationSlot> choose_slot(const HuntContext& context, Point fish, double range_m,
                                         const std::function<double(double)>& cost) {
  constexpr int bearings = 72;
  constexpr std::array<std::pair<double, double>, 6> ranges_and_costs{
      {{1, 0}, {1.4, 0.15}, {0.7, 0.3}, {2, 0.6}, {3, 1.5}, {5, 4}}};
  std::vector<std::pair<double, FormationSlot>> slots;
  for (int i = 0; i < bearings; ++i) {
    const double bearing_rad = wrap_angle(2 * pi * i / bearings);
    const double bearing_cost = cost(bearing_rad);
    for (const auto& [share, range_cost] : ranges_and_costs)
      slots.push_back({bearing_cost + range_cost, {bearing_rad, share * range_m}});
  }
  std::ranges::stable_sort(slots, {}, &std::pair<double, FormationSlot>::first);
  // A vague estimate may lie on land. Every slot would then seem hidden from the fish, so that test is skipped.
  const bool is_in_water = context.planner.wet().outline().contains(fish);
  for (const auto& [its_cost, slot] : slots) {
    const Point place = slot.about(fish);
    if (can_stop_at(context.planner, place) && !(is_in_water && is_in_shadow(context.planner, fish, place)))
      return slot;
  }
  return std::nullopt;
}

std::optional<FormationSlot> choose_crescent_slot(const HuntContext& context, Point fish, double range_m,
                                                  NorthEast swim_mps, std::optional<Point> own_goal,
                                                  const std::vector<Teammate>& others) {
  constexpr double wing_rad = 1.3;
  constexpr double astern_share = 0.7;
  // The boats keep their order from port to starboard. Goals count too, so that two boats in line do not keep swapping.
  const auto starboard = [&](Point place, std::optional<Point> goal) {
    return cross((place - fish) * 2 + (goal.value_or(place) - fish), swim_mps);
  };
  const auto to_port = std::ranges::count_if(others, [&](const Teammate& other) {
    return starboard(other.place_at(context.now), other.goal) < starboard(context.boat, own_goal);
  });
  const bool is_astern = to_port == 1;
  const double wanted_rad = swim_mps.bearing_rad() + (is_astern ? pi : to_port == 0 ? -wing_rad : wing_rad);
  return choose_slot(context, fish, is_astern ? std::max(astern_share * range_m, least_radius_m) : range_m,
                     [&](double bearing_rad) { return std::pow(wrap_angle(bearing_rad - wanted_rad), 2); });
}

double crowding(double bearing_rad, const std::vector<double>& other_bearings_rad, std::size_t boats) {
  constexpr double pair_rad = pi / 2;
  const double even_rad = boats == 2 ? pair_rad : 2 * pi / static_cast<double>(boats);
  double cost = 0;
  for (const double other_rad : other_bearings_rad) {
    const double short_rad = even_rad - std::abs(wrap_angle(bearing_rad - other_rad));
    if (short_rad > 0 || boats <= 3) cost += short_rad * short_rad;
  }
  return cost;
}

Point next_waypoint(const HuntContext& context, Point fish, const FormationSlot& slot) {
  constexpr double nearest_share = 0.6;
  const Point goal = slot.about(fish);
  const Point from_fish = context.boat - fish;
  const double passing_m = (chart::nearest_on_segment(fish, context.boat, goal) - fish).length();
  if (passing_m >= std::min(nearest_share * slot.range_m, from_fish.length() - 1)) return goal;
  const double turn_rad = wrap_angle(slot.bearing_rad - from_fish.bearing_rad());
  const Point corner =
      fish + Point::polar(1.2 * slot.range_m, from_fish.bearing_rad() + std::clamp(turn_rad, -1.2, 1.2));
  return can_stop_at(context.planner, corner) ? corner : goal;
}

std::optional<Point> safe_place_near(const routing::RoutePlanner& planner, Point wanted, double room_m,
                                     const chart::Points& taken, double apart_m) {
  constexpr double step_m = 15;
  constexpr int rings = 34;
  for (int ring = 0; ring <= rings; ++ring) {
    const int places = std::max(1, 6 * ring);
    for (int i = 0; i < places; ++i) {
      const Point place = wanted + Point::polar(ring * step_m, 2 * pi * i / places);
      const auto is_too_near = [&](Point other) { return (other - place).length() < apart_m; };
      if (std::ranges::none_of(taken, is_too_near) && planner.deep().outline().clearance_m(place) >= room_m)
        return place;
    }
  }
  return std::nullopt;
}

}  // namespace lutra::hunt
