#include "routing/sounded_shoals.hpp"

#include "imc/positions.hpp"
#include "storage/file.hpp"

namespace lutra::routing {
namespace {

using chart::Shape;

Shape disc_of(const imc::SoundedShoal& shoal, const chart::Plane& plane) {
  return Shape::point(plane.to_point(imc::position_of(shoal))).grown(shoal.radius, 4);
}

std::vector<chart::Feature> features_within(const RoutePlanner& planner, const chart::Box& box) {
  const chart::Chart& chart = planner.deep().chart();
  const Shape window = Shape::rectangle(box);
  std::vector<chart::Feature> features = chart.soundings_in(box, planner.rules().limits.charted_depth_m());
  for (chart::Feature& feature : chart.features_in(box)) {
    if (feature.shape.dimension() == 2) feature.shape = feature.shape.areas().intersection(window).areas();
    if (!feature.shape.is_empty()) features.push_back(std::move(feature));
  }
  return features;
}

}  // namespace

void SoundedShoals::hear(const imc::SoundedShoal& shoal) {
  shoals_.erase(shoal.index);
  if (shoal.radius > 0 && std::isfinite(shoal.radius + shoal.depth) && imc::position_of(shoal).is_valid())
    shoals_[shoal.index] = shoal;
}

std::uint8_t SoundedShoals::free_index(Position boat) const {
  constexpr std::uint8_t most_shoals = 100;
  for (std::uint8_t index = 0; index < most_shoals; ++index) {
    if (!shoals_.contains(index)) return index;
  }
  return std::ranges::max_element(shoals_, {},
                                  [&](const auto& entry) { return distance_m(boat, imc::position_of(entry.second)); })
      ->first;
}

std::optional<chart::Outline> SoundedShoals::water_round(const chart::Plane& plane, double least_depth_m) const {
  std::vector<Shape> discs;
  for (const auto& [index, shoal] : shoals_) {
    if (shoal.depth < least_depth_m) discs.push_back(disc_of(shoal, plane));
  }
  if (discs.empty()) return std::nullopt;
  return chart::Outline{
      Shape::rectangle(chart::Box::around({}, 2 * chart::Plane::reach_m)).minus(Shape::union_of(discs))};
}

RoutePlanner SoundedShoals::planner_round(const Points& places, const chart::Plane& plane, const RouteRules& rules,
                                          const RoutePlanner* charted) const {
  constexpr double room_for_detours_m = 1000;
  constexpr double open_sea_m = 10'000;
  chart::Box box;
  for (const Point place : places) box.include(place);
  box = box.grown(room_for_detours_m + rules.limits.margin_m + rules.turning_margin_m);
  chart::Contents contents{plane, {}, {}, Shape::rectangle(box)};
  if (charted != nullptr) {
    contents.features = features_within(*charted, box);
  } else {
    contents.features.push_back({chart::Kind::depth_area, contents.coverage, open_sea_m, open_sea_m});
  }
  for (const auto& [index, shoal] : shoals_) {
    const Shape disc = disc_of(shoal, plane);
    if (disc.intersects(contents.coverage))
      contents.features.push_back({chart::Kind::obstruction, disc,
                                   std::round(10 * (shoal.depth - rules.limits.water_level_m) - 0.5) / 10, std::nullopt,
                                   "found by the echo sounder"});
  }
  RoutePlanner local{std::make_shared<const chart::Chart>(contents), rules};
  if (charted == nullptr || charted->zones() == nullptr) return local;
  return {std::make_shared<const RoutePlanner>(std::move(local)), charted->zones()->zones()};
}

std::optional<RoutePlanner> SoundedShoals::planner_for(const RoutePlanner& charted, Position boat,
                                                       Position goal) const {
  const RouteRules& rules = charted.rules();
  const chart::Plane& plane = charted.plane();
  std::optional<RoutePlanner> local;
  // Errors are ignored here. They happen again when the route is planned, and are reported then.
  storage::attempt([&] {
    const auto water = water_round(plane, rules.limits.least_depth_m);
    if (!water || !goal.is_valid()) return;
    const Points way = charted.passage(plane.to_point(boat), plane.to_point(goal)).waypoints;
    for (std::size_t i = 1; i < way.size() && !local; ++i) {
      if (water->first_breach(way[i - 1], way[i], rules.limits.margin_m + rules.turning_margin_m))
        local = planner_round(way, plane, rules, &charted);
    }
  });
  return local;
}

}  // namespace lutra::routing
