#include "chart/assembly.hpp"

#include <map>
#include <tuple>
#include <utility>

#include "base/error.hpp"
#include "chart/survey.hpp"

namespace lutra::chart {
namespace {

// An edge along a parallel is a curve on the plane. Pieces this short follow it to a few millimetres.
constexpr double longest_edge_deg = 0.002;

Plane plane_for(const std::vector<Sheet>& sheets) {
  Box box;
  std::optional<double> first_lon_deg;
  const auto include = [&](const Feature& feature) {
    const Box bounds = feature.shape.bounds();
    if (!first_lon_deg) first_lon_deg = bounds.low.east;
    // Longitudes count from the first feature's, so that a chart across the date line stays in one piece.
    for (const Point corner : {bounds.low, bounds.high})
      box.include({corner.north, *first_lon_deg + std::remainder(corner.east - *first_lon_deg, 360)});
  };
  for (const Sheet& sheet : sheets) {
    std::ranges::for_each(sheet.features, include);
    std::ranges::for_each(sheet.fish_farms, include);
  }
  if (box.is_empty()) throw InputError{"the sources hold nothing that a chart keeps"};
  return {Position::from_degrees(box.middle().north, std::remainder(box.middle().east, 360))};
}

Shape on_plane(const Shape& in_degrees, const Plane& plane, const std::string& source) {
  const auto project = [&](Point point) { return plane.to_point(Position::from_degrees(point.north, point.east)); };
  const Box bounds = in_degrees.bounds();
  if (bounds.is_empty()) return {};
  if (std::max(project(bounds.low).length(), project(bounds.high).length()) > Plane::reach_m) {
    throw InputError{Place{source}, "it reaches over {} km from the middle of the sources, {}; make several charts",
                     Plane::reach_m / 1000, format_position(plane.origin)};
  }
  return (in_degrees.dimension() == 0 ? in_degrees : in_degrees.mended().densified(longest_edge_deg))
      .moved(project)
      .mended();
}

// Each part becomes a feature, so that bounding boxes are tight and no shape mixes points, lines and areas.
void add_parts(std::vector<Feature>& features, Feature feature, const Shape& shape) {
  for (const Shape& part : shape.parts()) {
    feature.shape = part;
    features.push_back(feature);
  }
}

void cut_away(std::vector<Feature>& features, const Shape& finer) {
  const Shape bounds = Shape::rectangle(finer.bounds());
  for (const Feature& feature : std::exchange(features, {})) {
    const bool may_overlap = Shape::rectangle(feature.shape.bounds().grown(1)).intersects(bounds);
    add_parts(features, feature, may_overlap ? feature.shape.minus(finer) : feature.shape);
  }
}

void hide_coarser_cells(std::vector<Sheet>& sheets) {
  for (Sheet& sheet : sheets) {
    std::vector<Shape> finer;
    for (const Sheet& other : sheets) {
      if (other.source.scale > 0 && other.source.scale < sheet.source.scale) finer.push_back(other.coverage);
    }
    // Growing it closes the hairline between two finer cells.
    const Shape all = Shape::union_of(finer).grown(0.005, 1);
    if (all.is_empty()) continue;
    cut_away(sheet.features, all);
    cut_away(sheet.fish_farms, all);
  }
}

void fence_fish_farms(Sheet& sheet) {
  // The straight pieces of a rounded corner cut 0.5 % inside its circle.
  constexpr double grown_m = 1.006 * fish_farm_clearance_m;
  for (const Feature& farm : std::exchange(sheet.fish_farms, {})) {
    const std::string name = fmt::format("{} m round {}", fish_farm_clearance_m,
                                         farm.name.empty() ? "a fish farm" : "the fish farm " + farm.name);
    sheet.features.push_back(farm);
    sheet.features.push_back({Kind::keep_out, farm.shape.grown(grown_m), {}, {}, name, farm.layer});
  }
}

void turn_nests_into_bands(std::vector<Sheet>& sheets) {
  std::map<double, std::vector<Shape>> by_depth;
  const auto is_nested = [](const Sheet& sheet, const Feature& feature) {
    return sheet.depths == Sheet::Depths::nested && feature.least_depth_m && feature.kind == Kind::depth_area;
  };
  for (const Sheet& sheet : sheets) {
    for (const Feature& feature : sheet.features) {
      if (is_nested(sheet, feature)) by_depth[*feature.least_depth_m].push_back(feature.shape);
    }
  }
  std::map<double, Shape> as_deep_as;
  Shape deeper;
  for (auto level = by_depth.rbegin(); level != by_depth.rend(); ++level) {
    level->second.push_back(deeper);
    as_deep_as[level->first] = deeper = Shape::union_of(level->second);
  }
  for (Sheet& sheet : sheets) {
    for (Feature feature : std::exchange(sheet.features, {})) {
      const auto next = is_nested(sheet, feature) ? as_deep_as.upper_bound(*feature.least_depth_m) : as_deep_as.end();
      if (next != as_deep_as.end()) feature.most_depth_m = next->first;
      add_parts(sheet.features, feature, next != as_deep_as.end() ? feature.shape.minus(next->second) : feature.shape);
    }
  }
}

// All surveys are taken together, so that one that comes in tiles has no seams.
void add_surveyed_areas(Contents& contents, const std::vector<Sheet>& sheets, std::optional<double> max_gap_m,
                        Names& notes) {
  std::vector<Sounding> soundings;
  for (const Sheet& sheet : sheets) {
    for (const Feature& feature : sheet.features) {
      if (sheet.depths == Sheet::Depths::survey && feature.kind == Kind::sounding && feature.least_depth_m)
        soundings.push_back({feature.shape.bounds().low, *feature.least_depth_m});
    }
  }
  if (soundings.empty()) return;
  const Survey survey = areas_between(soundings, max_gap_m);
  notes.push_back(fmt::format("soundings over {:.3g} m apart {}; --max-gap changes that", survey.max_gap_m,
                              survey.areas.empty() ? "are not joined, so these make no water safe" : "are not joined"));
  for (Feature area : survey.areas) {
    area.layer = "survey";
    contents.features.push_back(std::move(area));
  }
}

Shape coverage_of(const std::vector<Sheet>& sheets, const Contents& contents) {
  std::vector<Shape> areas;
  const auto add = [&](const Feature& feature) {
    if (feature.kind == Kind::depth_area || feature.kind == Kind::land) areas.push_back(feature.shape.areas());
  };
  for (const Sheet& sheet : sheets) {
    areas.push_back(sheet.coverage);
    if (sheet.coverage.is_empty()) std::ranges::for_each(sheet.features, add);
  }
  std::ranges::for_each(contents.features, add);
  return Shape::union_of(areas).grown(0.02, 1);
}

}  // namespace

Contents assemble(std::vector<Sheet> sheets, std::optional<double> max_gap_m, Names& notes) {
  std::ranges::sort(sheets, {}, [](const Sheet& sheet) {
    return std::tie(sheet.source.scale, sheet.source.name, sheet.source.edition);
  });
  Contents contents{.plane = plane_for(sheets)};
  for (Sheet& sheet : sheets) {
    sheet.coverage = on_plane(sheet.coverage, contents.plane, sheet.source.name);
    for (std::vector<Feature>* features : {&sheet.features, &sheet.fish_farms}) {
      for (const Feature& feature : std::exchange(*features, {}))
        add_parts(*features, feature, on_plane(feature.shape, contents.plane, sheet.source.name));
    }
  }
  hide_coarser_cells(sheets);
  std::ranges::for_each(sheets, fence_fish_farms);
  turn_nests_into_bands(sheets);
  add_surveyed_areas(contents, sheets, max_gap_m, notes);
  contents.coverage = coverage_of(sheets, contents);
  for (Sheet& sheet : sheets) {
    contents.sources.push_back(sheet.source);
    std::ranges::move(sheet.features, std::back_inserter(contents.features));
  }
  return contents;
}

}  // namespace lutra::chart
