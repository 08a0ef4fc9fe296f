#include "routing/navigation_mesh.hpp"

#include <deque>

namespace lutra::routing {
namespace {

using chart::after;
using chart::before;

// Numbers the connected waters, by a flood fill from the outer frame. Crossing a wall switches between land and water.
std::vector<Index> find_regions(const chart::Triangulation& mesh) {
  constexpr Index unseen = -2;
  std::vector<Index> regions(mesh.triangles.size(), unseen);
  const auto is_outermost = [&](const chart::Triangle& triangle) {
    return mesh.is_frame(triangle.corners[0]) || mesh.is_frame(triangle.corners[1]);
  };
  std::deque<std::pair<Index, bool>> seeds{
      {std::ranges::find_if(mesh.triangles, is_outermost) - mesh.triangles.begin(), false}};
  for (Index count = 0; !seeds.empty(); seeds.pop_front()) {
    const auto [seed, is_water] = seeds.front();
    if (regions[seed] != unseen) continue;
    const Index region = regions[seed] = is_water ? count++ : no_index;
    for (std::vector<Index> open{seed}; !open.empty();) {
      const chart::Triangle& triangle = mesh.triangles[open.back()];
      open.pop_back();
      for (int k = 0; k < 3; ++k) {
        const Index next = triangle.neighbours[k];
        if (next == no_index || regions[next] != unseen) continue;
        if (triangle.is_wall[k]) {
          seeds.emplace_back(next, !is_water);
        } else {
          regions[next] = region;
          open.push_back(next);
        }
      }
    }
  }
  return regions;
}

}  // namespace

NavigationMesh NavigationMesh::of(const chart::Shape& polygons) {
  std::vector<LatticePoint> points;
  std::vector<std::pair<Index, Index>> walls;
  for (const Points& ring : polygons.snapped(LatticePoint::step_m).areas().paths()) {
    const auto first = static_cast<Index>(points.size());
    const auto count = static_cast<Index>(ring.size()) - 1;
    for (Index i = 0; i < count; ++i) {
      points.push_back(LatticePoint::nearest_to(ring[i]));
      walls.emplace_back(first + i, first + (i + 1) % count);
    }
  }
  NavigationMesh mesh{chart::Triangulation::of(std::move(points), walls), {}};
  mesh.regions = find_regions(mesh.triangulation);
  return mesh;
}

std::optional<NavigationMesh::Spot> NavigationMesh::locate(Point point) const {
  constexpr Index samples = 64;
  const auto count = static_cast<Index>(regions.size());
  Index index = 0;
  const auto range_m = [&](Index triangle) { return (corner(triangle, 0).point() - point).length(); };
  for (Index sample = 0; sample < count; sample += count / samples + 1) {
    if (range_m(sample) < range_m(index)) index = sample;
  }
  for (const LatticePoint nudge : {LatticePoint{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}}) {
    const LatticePoint spot = LatticePoint::nearest_to(point) - nudge;
    index = triangulation.locate(spot, index);
    if (index == no_index) break;
    const auto is_inside = [&](int k) { return side_of(corner(index, k), corner(index, after(k)), spot) > 0; };
    if (regions[index] != no_index && is_inside(0) && is_inside(1) && is_inside(2)) return Spot{spot, index};
  }
  return std::nullopt;
}

std::optional<Point> NavigationMesh::nearest_inside(Point point, Index region) const {
  // Far enough inside that the place stays inside when its coordinates are rounded for printing.
  constexpr double inset_m = 0.3;
  std::optional<Point> best;
  double best_m = HUGE_VAL;
  for (Index index = 0; index < std::ssize(regions); ++index) {
    if (regions[index] == no_index || (region != no_index && regions[index] != region)) continue;
    for (int k = 0; k < 3; ++k) {
      if (!triangulation.triangles[index].is_wall[k]) continue;
      const Point from = corner(index, after(k)).point();
      const Point to = corner(index, before(k)).point();
      const Point inwards = Point{to.east - from.east, from.north - to.north} * (inset_m / (to - from).length());
      const Point place = chart::nearest_on_segment(point, from, to) + inwards;
      if ((place - point).length() >= best_m) continue;
      if (const auto spot = locate(place); !spot || regions[spot->triangle] != regions[index]) continue;
      best = place;
      best_m = (place - point).length();
    }
  }
  return best;
}

}  // namespace lutra::routing
