#include "chart/fjord.hpp"

#include <array>
#include <utility>

#include "base/random.hpp"
#include "chart/built_in.hpp"

namespace lutra::chart {
namespace {

constexpr Box frame{{-1500, -2500}, {1500, 2500}};

// Cuts the corners of a ring three times, and roughens it a little between the cuts.
Shape shore(Points ring, double roughness, Random random) {
  for (int round = 0; round < 3; ++round) {
    Points finer;
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Point along = ring[(i + 1) % ring.size()] - ring[i];
      const Point across = Point{along.east, -along.north} * std::min(1.0, 400 / along.length());
      for (const double share : {0.25, 0.75})
        finer.push_back(ring[i] + along * share + across * random.uniform(-roughness, roughness));
    }
    ring = std::move(finer);
  }
  return Shape::polygon(std::move(ring)).mended();
}

Shape oval(Point centre, double long_m, double short_m, double bearing_deg) {
  Points ring;
  for (int i = 0; i < 7; ++i) {
    const Point unit = Point::polar(1.1, 2 * pi * i / 7);
    ring.push_back(centre + Point{unit.north * long_m, unit.east * short_m}.rotated(radians(bearing_deg)));
  }
  return shore(std::move(ring), 0.07, Random{static_cast<std::uint64_t>(std::abs(centre.north + 3 * centre.east))});
}

// The fjord opens to the west. A long island parts the northern shore from the basin, with a sound behind it.
std::vector<Feature> land() {
  const Shape basin =
      shore({{-800, -3400}, {-700, -2200}, {-1150, -1600}, {-1250, -800}, {-900, -350}, {-1350, 150}, {-1300, 800},
             {-950, 1300},  {-900, 2000},  {-300, 2400},   {250, 2350},   {500, 1800},  {1050, 1500}, {1200, 800},
             {1150, 300},   {1150, -300},  {1300, -900},   {1050, -1600}, {600, -2000}, {750, -3400}},
            0.06, Random{7});
  return {{Kind::land, Shape::rectangle(frame).minus(basin)},
          {Kind::land, oval({880, 0}, 520, 170, 90), {}, {}, "Long Island"},
          {Kind::land, oval({-250, 1050}, 270, 150, 25), {}, {}, "Otter Island"},
          {Kind::land, oval({-350, -1350}, 140, 90, 120), {}, {}, "Gull Island"},
          {Kind::land, oval({250, 1500}, 45, 30, 60), {}, {}, "The Calf"}};
}

// What rises from the bottom without being land: the depth over its top, and the top.
std::vector<std::pair<double, Shape>> shoals() {
  return {
      {-0.5, oval({-650, 150}, 45, 110, 0)}, {2, oval({300, -1100}, 60, 130, 20)}, {5, oval({350, 650}, 70, 50, 0)}};
}

Shape scaled(const Shape& shape, double scale) {
  return shape.moved([scale](Point point) { return point * scale; });
}

// Each contour keeps its own distance from the shore, and from the shoals that rise above it.
void add_depth_areas(std::vector<Feature>& features, double scale) {
  struct Contour {
    double depth_m;
    double offshore_m;
  };
  constexpr std::array<Contour, 7> contours{{{-0.5, 0}, {0, 3}, {2, 10}, {5, 22}, {10, 50}, {20, 120}, {50, 300}}};
  std::vector<std::pair<double, Shape>> heights = shoals();
  for (const Feature& feature : features) heights.emplace_back(-HUGE_VAL, feature.shape);
  for (auto& [top_m, shape] : heights) shape = scaled(shape, scale);
  for (Feature& feature : features) feature.shape = scaled(feature.shape, scale);
  const auto as_deep_as = [&](const Contour& contour) {
    std::vector<Shape> shallower;
    for (const auto& [top_m, shape] : heights) {
      const auto foot = std::ranges::upper_bound(contours, top_m, {}, &Contour::depth_m);
      if (top_m < contour.depth_m) shallower.push_back(shape.grown(contour.offshore_m - foot->offshore_m, 3));
    }
    return scaled(Shape::rectangle(frame), scale).minus(Shape::union_of(shallower));
  };
  Shape deeper;
  double floor_m = 80;
  for (auto contour = contours.rbegin(); contour != contours.rend(); ++contour) {
    const Shape water = as_deep_as(*contour);
    for (const Shape& band : water.minus(std::exchange(deeper, water)).areas().parts())
      features.push_back({Kind::depth_area, band, contour->depth_m, floor_m});
    floor_m = contour->depth_m;
  }
}

Contents fjord_at(double scale) {
  std::vector<Feature> features = land();
  add_depth_areas(features, scale);
  const std::size_t areas = features.size();
  features.insert(features.end(),
                  {{Kind::rock, Shape::point({-350, 350}), 0, {}, "The Tooth"},
                   {Kind::rock, Shape::point({100, -1800})},
                   {Kind::rock, Shape::point({620, 1150}), 1.5},
                   {Kind::wreck, Shape::point({-700, -800}), 12},
                   {Kind::buoy, Shape::point({-650, 330})},
                   {Kind::beacon, Shape::point({300, -1100})},
                   {Kind::light, Shape::point({-350, -1350})},
                   {Kind::structure, Shape::line({{-1350, 500}, {-1230, 490}, {-1230, 440}}), {}, {}, "The Quay"},
                   {Kind::keep_out, Shape::rectangle({{-750, 1500}, {-600, 1750}}), {}, {}, "Fish farm"},
                   {Kind::sounding, Shape::point({0, 0}), 74},
                   {Kind::sounding, Shape::point({0, -2200}), 61},
                   {Kind::sounding, Shape::point({350, 650}), 6.5}});
  for (std::size_t i = areas; i < features.size(); ++i) features[i].shape = scaled(features[i].shape, scale);
  return {{fjord_origin},
          {{"an invented fjord", "not for navigation"}},
          std::move(features),
          scaled(Shape::rectangle(frame), scale)};
}

}  // namespace

Contents invented_fjord() { return fjord_at(1); }

bool is_built_in(const std::filesystem::path& name) { return name == fjord_name || name == wide_fjord_name; }

Chart open_chart(const std::filesystem::path& file) {
  return is_built_in(file) ? Chart{fjord_at(file == fjord_name ? 1 : 4)} : Chart{file};
}

}  // namespace lutra::chart
