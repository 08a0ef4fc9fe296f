#include "chart/survey.hpp"

#include <map>

#include "chart/triangulation.hpp"

namespace lutra::chart {
namespace {

double edge_m(const Triangulation& mesh, const Triangle& triangle, int k) {
  return (mesh.vertices[triangle.corners[after(k)]] - mesh.vertices[triangle.corners[before(k)]]).point().length();
}

// The median distance from a sounding to its nearest.
double usual_spacing_m(const Triangulation& mesh) {
  std::vector<double> nearest_m(mesh.vertices.size(), HUGE_VAL);
  for (const Triangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      double& least_m = nearest_m[triangle.corners[after(k)]];
      least_m = std::min(least_m, edge_m(mesh, triangle, k));
    }
  }
  std::erase_if(nearest_m, [](double length_m) { return length_m > Plane::reach_m; });
  std::ranges::sort(nearest_m);
  return nearest_m.empty() ? 0 : nearest_m[nearest_m.size() / 2];
}

// Rounded towards shallower, so that like triangles merge.
double depth_class_m(double depth_m) {
  return depth_m < 20 ? std::floor(depth_m * 10 + 1e-6) / 10 : std::floor(depth_m);
}

}  // namespace

Survey areas_between(const std::vector<Sounding>& soundings, std::optional<double> max_gap_m) {
  std::map<std::pair<std::int32_t, std::int32_t>, double> shoalest_m;
  for (const auto& [point, depth_m] : soundings) {
    const LatticePoint place = LatticePoint::nearest_to(point);
    double& kept_m = shoalest_m.try_emplace({place.east, place.north}, depth_m).first->second;
    kept_m = std::min(kept_m, depth_m);
  }
  std::vector<LatticePoint> points;
  std::vector<double> depths_m;
  for (const auto& [place, depth_m] : shoalest_m) {
    points.push_back({place.first, place.second});
    depths_m.push_back(depth_m);
  }
  const Triangulation mesh = Triangulation::of(std::move(points));
  Survey survey{.max_gap_m = max_gap_m.value_or(1.6 * usual_spacing_m(mesh))};

  const auto longest_edge = [&](const Triangle& triangle) {
    return std::ranges::max({0, 1, 2}, {}, [&](int k) { return edge_m(mesh, triangle, k); });
  };
  const auto is_surveyed = [&](const Triangle& triangle) {
    return std::ranges::none_of(triangle.corners, [&](Index vertex) { return mesh.is_frame(vertex); }) &&
           edge_m(mesh, triangle, longest_edge(triangle)) <= survey.max_gap_m;
  };
  std::map<double, std::vector<Shape>> by_depth;
  for (const Triangle& triangle : mesh.triangles) {
    if (!is_surveyed(triangle)) continue;
    // The other half of a grid's square counts too, or the choice of diagonal could hide a shoal corner.
    const Triangle& other_half = mesh.triangles[triangle.neighbours[longest_edge(triangle)]];
    double depth_m = HUGE_VAL;
    Points ring;
    for (int k = 0; k < 3; ++k) {
      depth_m = std::min(depth_m, depths_m[triangle.corners[k]]);
      if (is_surveyed(other_half)) depth_m = std::min(depth_m, depths_m[other_half.corners[k]]);
      ring.push_back(mesh.vertices[triangle.corners[k]].point());
    }
    by_depth[depth_class_m(depth_m)].push_back(Shape::polygon(std::move(ring)));
  }
  for (const auto& [depth_m, triangles] : by_depth) {
    for (const Shape& area : Shape::union_of(triangles).parts())
      survey.areas.push_back({Kind::depth_area, area, depth_m});
  }
  return survey;
}

}  // namespace lutra::chart
