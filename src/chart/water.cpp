#include "chart/water.hpp"

namespace lutra::chart {
namespace {

// Closes the hairline gaps that rounding leaves between neighbouring areas, and gives points and lines an area.
constexpr double hair_m = 0.02;

}  // namespace

Shape hazards(const Chart& chart, double charted_depth_m, bool with_keep_outs) {
  std::vector<Shape> areas;
  std::vector<Shape> thin;
  for (const Feature& feature : chart.features_in()) {
    if (!feature.blocks(charted_depth_m) || (feature.kind == Kind::keep_out && !with_keep_outs)) continue;
    if (feature.shape.dimension() == 2) areas.push_back(feature.shape);
    if (feature.shape.dimension() < 2 && feature.kind != Kind::depth_area)
      thin.push_back(feature.shape.grown(hair_m, 1));
  }
  for (const Feature& sounding : chart.soundings_in(Chart::everywhere, charted_depth_m))
    thin.push_back(sounding.shape.grown(hair_m, 1));
  return Shape::union_of({Shape::union_of(areas), Shape::union_of(thin)});
}

Shape safe_water(const Chart& chart, double charted_depth_m) {
  std::vector<Shape> deep;
  for (const Feature& feature : chart.features_in()) {
    if (feature.kind == Kind::depth_area && !feature.blocks(charted_depth_m)) deep.push_back(feature.shape.areas());
  }
  return Shape::union_of(deep).grown(hair_m, 1).minus(hazards(chart, charted_depth_m)).areas();
}

}  // namespace lutra::chart
