#include "chart/queries.hpp"

#include <tuple>

#include "base/error.hpp"

namespace lutra::chart {
namespace {

constexpr const char* uncharted = "water that is not charted";

std::vector<Nearby> within(std::vector<Feature> features, const Shape& place, double reach_m) {
  std::vector<Nearby> found;
  for (Feature& feature : features) {
    const double distance_m = feature.shape.distance_m(place);
    if (distance_m <= reach_m) found.push_back({std::move(feature), distance_m});
  }
  std::ranges::stable_sort(found, {}, &Nearby::distance_m);
  return found;
}

// Land is the shoalest, then what stands in the water, then what has no known depth.
double depth_rank(const Feature& feature) {
  if (!lies_under_water(feature.kind)) return feature.kind == Kind::land ? -3e6 : -2e6;
  return feature.least_depth_m.value_or(-1e6);
}

Depth shoalest_along(const Chart& chart, const Shape& place) {
  constexpr double point_reach_m = 1;
  std::vector<Nearby> found = features_near(chart, place, point_reach_m);
  std::erase_if(found, [](const Nearby& near) {
    const Feature& feature = near.feature;
    const bool must_touch = feature.shape.dimension() == 2 || feature.kind == Kind::depth_area;
    return feature.kind == Kind::light || feature.kind == Kind::keep_out || (must_touch && near.distance_m > 0.02);
  });
  std::vector<Shape> charted;
  for (const Nearby& near : found) {
    if (near.feature.kind == Kind::depth_area)
      charted.push_back(near.feature.shape.cropped(place.bounds().grown(1)).mended());
  }
  const auto shoalest =
      std::ranges::min_element(found, {}, [](const Nearby& near) { return depth_rank(near.feature); });
  if (shoalest == found.end()) return {.what = uncharted};
  const Feature& feature = shoalest->feature;
  if (!lies_under_water(feature.kind) || !feature.least_depth_m) return {.what = feature.describe()};
  if (place.dimension() > 0 && !place.minus(Shape::union_of(charted).grown(0.05, 1)).is_empty())
    return {.what = uncharted};
  return {feature.least_depth_m, feature.most_depth_m, feature.describe()};
}

}  // namespace

std::vector<Nearby> features_near(const Chart& chart, const Shape& place, double reach_m) {
  const Box box = place.bounds().grown(reach_m);
  std::vector<Feature> features = chart.features_in(box);
  std::ranges::move(chart.soundings_in(box), std::back_inserter(features));
  return within(std::move(features), place, reach_m);
}

std::optional<Nearby> nearest_sounding(const Chart& chart, Point point) {
  for (double reach_m = 16; reach_m < 16 * Plane::reach_m; reach_m *= 4) {
    auto found = within(chart.soundings_in(Box::around(point, reach_m)), Shape::point(point), reach_m);
    if (!found.empty()) return std::move(found.front());
  }
  return std::nullopt;
}

Depth depth_at(const Chart& chart, Point point) { return shoalest_along(chart, Shape::point(point)); }

std::vector<TransectPoint> transect(const Chart& chart, Point from, Point to, double step_m) {
  constexpr double most_steps = 100'000;
  const double whole_m = (to - from).length();
  const double steps = std::max(1.0, std::ceil(whole_m / step_m));
  if (steps > most_steps) throw InputError{"a transect has at most {} steps, and this one {}", most_steps, steps};
  const auto at = [&](double step) { return from + (to - from) * std::clamp(step / steps, 0.0, 1.0); };
  std::vector<TransectPoint> points;
  for (int step = 0; step <= steps; ++step) {
    const Shape stretch = whole_m > 0 ? Shape::line({at(step - 0.5), at(step + 0.5)}) : Shape::point(from);
    points.push_back({whole_m * step / steps, at(step), shoalest_along(chart, stretch)});
  }
  return points;
}

Hazard worst_hazard_on(const Chart& chart, const Points& line, double charted_depth_m) {
  constexpr double rounding_m = 0.1;
  const Shape shape = Shape::line(line);
  std::vector<Nearby> found = features_near(chart, shape, rounding_m);
  std::erase_if(found, [&](const Nearby& near) { return !near.feature.blocks(charted_depth_m); });
  const auto worst = std::ranges::min_element(found, {}, [](const Nearby& near) {
    return std::tuple{near.feature.kind == Kind::depth_area, depth_rank(near.feature)};
  });
  if (worst == found.end()) return {uncharted, line.front()};
  const Shape met = worst->feature.shape.intersection(shape.grown(rounding_m, 1));
  const Feature& feature = worst->feature;
  const bool is_water = feature.kind == Kind::depth_area && feature.least_depth_m.value_or(0) >= 0;
  return {feature.describe(), met.is_empty() ? line.front() : met.nearest_to(line.front()),
          is_water || feature.kind == Kind::keep_out};
}

}  // namespace lutra::chart
