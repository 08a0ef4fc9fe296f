#include "scenario/random_zones.hpp"

#include <algorithm>

namespace lutra::scenario {
namespace {

// A zone stays this far from where the boats start, since one that covers a home is refused.
constexpr double home_room_m = 40;

constexpr double usual_speed_mps = 1.4;

// A zone over a place that a boat has yet to reach makes it hold until the zone is lifted. Few such zones are kept,
// or the faults would seldom meet a boat that is under way.
constexpr double barring_chance = 0.08;

double length_of_m(std::span<const PlanPlace> route) {
  double length_m = 0;
  for (std::size_t i = 1; i < route.size(); ++i) length_m += (route[i].place_m - route[i - 1].place_m).length();
  return length_m;
}

// The place that far along a route, or its end.
NorthEast place_along(const std::vector<PlanPlace>& route, double along_m) {
  for (std::size_t i = 1; i < route.size(); ++i) {
    const NorthEast leg_m = route[i].place_m - route[i - 1].place_m;
    if (along_m < leg_m.length()) return route[i - 1].place_m + leg_m * (along_m / leg_m.length());
    along_m -= leg_m.length();
  }
  return route.back().place_m;
}

bool bars_route(const Trial::Zone& zone, const FaultTarget& boat) {
  constexpr double delay_s = 60;
  const ZoneOutline outline{zone.is_area ? "" : "drawn", zone.corners_m};
  for (std::size_t i = 1; i < boat.route.size(); ++i) {
    const bool is_passed = i + 1 < boat.route.size() && length_of_m(std::span{boat.route}.first(i + 1)) <
                                                            usual_speed_mps * (zone.sent_at_s - delay_s);
    if (!is_passed && boat.route[i].is_barred_by(outline)) return true;
  }
  return false;
}

// Its corners lie in order round the centre, so its edges cannot cross. It may be long and thin, or have bays.
std::vector<NorthEast> draw_polygon(NorthEast centre_m, double radius_m, Random& random) {
  const std::size_t corners = 4 + random.next() % 5;
  const double narrowing = random.uniform(0.3, 1);
  const double turned_rad = random.uniform(0, 2 * pi);
  std::vector<NorthEast> ring_m;
  for (std::size_t i = 0; i < corners; ++i) {
    const double bearing_rad =
        2 * pi * (static_cast<double>(i) + random.uniform(0, 0.6)) / static_cast<double>(corners);
    const NorthEast round_m = NorthEast::polar(radius_m * random.uniform(0.4, 1), bearing_rad);
    ring_m.push_back(centre_m + NorthEast{round_m.north, narrowing * round_m.east}.rotated(turned_rad));
  }
  return ring_m;
}

std::optional<Trial::Zone> draw_keep_out(const std::vector<FaultTarget>& boats, double duration_s, bool is_on_boat,
                                         Random& random) {
  const std::vector<PlanPlace>& route = boats[random.next() % boats.size()].route;
  const double length_m = length_of_m(route);
  Trial::Zone zone{.sent_at_s = std::round(random.uniform(0, std::min(0.6 * duration_s, length_m + 200)))};
  const double along_m = is_on_boat ? usual_speed_mps * zone.sent_at_s : random.uniform(0, length_m);
  const double radius_m = random.uniform(20, 110);
  const double aside_m = random.uniform(0, is_on_boat ? 0.3 * radius_m : length_m > 0 ? radius_m : 400);
  const NorthEast centre_m = place_along(route, along_m) + NorthEast::polar(aside_m, random.uniform(0, 2 * pi));
  zone.corners_m = draw_polygon(centre_m, radius_m, random);
  if (random.uniform() < 0.4) zone.lifted_at_s = zone.sent_at_s + std::round(random.uniform(30, 300));
  const auto starts_there = [&](const FaultTarget& boat) {
    return (boat.route.front().place_m - centre_m).length() < radius_m + home_room_m;
  };
  return std::ranges::any_of(boats, starts_there) ? std::nullopt : std::optional{zone};
}

// A rectangle round the routes. Each side may cut a little into them, but not near a home.
Trial::Zone draw_area(const std::vector<FaultTarget>& boats, double duration_s, Random& random) {
  const double turned_rad = random.uniform(0, pi / 2);
  std::array<double, 4> reach_m{};
  for (std::size_t side = 0; side < reach_m.size(); ++side) {
    const NorthEast outwards = NorthEast::polar(1, turned_rad + static_cast<double>(side) * pi / 2);
    const double spare_m = random.uniform(-60, 150);
    reach_m.at(side) = -HUGE_VAL;
    for (const FaultTarget& boat : boats) {
      reach_m.at(side) = std::max(reach_m.at(side), dot(boat.route.front().place_m, outwards) + home_room_m);
      for (const PlanPlace& place : boat.route)
        reach_m.at(side) = std::max(reach_m.at(side), dot(place.place_m, outwards) + place.radius_m + spare_m);
    }
  }
  const auto [ahead, right, behind, left] = reach_m;
  Trial::Zone zone{.is_area = true, .sent_at_s = std::round(random.uniform(0, 0.6 * duration_s))};
  for (const NorthEast corner_m : {NorthEast{ahead, right}, {-behind, right}, {-behind, -left}, {ahead, -left}})
    zone.corners_m.push_back(corner_m.rotated(turned_rad));
  return zone;
}

}  // namespace

std::vector<Trial::Zone> draw_zones(const std::vector<FaultTarget>& boats, double duration_s, Random random) {
  constexpr int most_tries = 100;
  if (boats.empty() || std::ranges::any_of(boats, [](const FaultTarget& boat) { return boat.route.empty(); }))
    return {};
  std::vector<Trial::Zone> zones;
  const auto add = [&](const auto& draw) {
    const bool may_bar = random.uniform() < barring_chance;
    for (int tries = 0; tries < most_tries; ++tries) {
      std::optional<Trial::Zone> zone = draw();
      const auto is_barred = [&](const FaultTarget& boat) { return bars_route(*zone, boat); };
      if (zone && (may_bar || std::ranges::none_of(boats, is_barred))) return zones.push_back(*std::move(zone));
    }
  };
  for (std::size_t left = 1 + random.next() % 3; left > 0; --left) {
    const bool is_on_boat = random.uniform() < 0.35;
    add([&] { return draw_keep_out(boats, duration_s, is_on_boat, random); });
  }
  if (random.uniform() < 0.4) add([&] { return draw_area(boats, duration_s, random); });
  return zones;
}

}  // namespace lutra::scenario
