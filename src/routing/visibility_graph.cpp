#include "routing/visibility_graph.hpp"

#include <cstring>
#include <queue>
#include <span>
#include <utility>

#include "base/error.hpp"

namespace lutra::routing {
namespace {

using chart::after;
using chart::before;
using Wedge = NavigationMesh::Wedge;

std::optional<Wedge> overlap(Wedge a, Wedge b) {
  if (!a.holds(b.right) && !b.holds(a.right)) return std::nullopt;
  return Wedge{a.holds(b.right) ? b.right : a.right, a.holds(b.left) ? b.left : a.left};
}

double distance_m(LatticePoint a, LatticePoint b) { return (a - b).point().length(); }

template <class T>
void put(Bytes& bytes, const std::vector<T>& items) {
  const std::uint64_t size = items.size() * sizeof(T);
  append(bytes, {reinterpret_cast<const std::uint8_t*>(&size), sizeof size});
  append(bytes, {reinterpret_cast<const std::uint8_t*>(items.data()), size});
}

template <class T>
void take(ByteView& bytes, std::vector<T>& items) {
  std::uint64_t size = 0;
  if (bytes.size() >= sizeof size) std::memcpy(&size, bytes.data(), sizeof size);
  if (bytes.size() < sizeof size || bytes.size() - sizeof size < size || size % sizeof(T) != 0)
    throw Error{"the prepared water is damaged"};
  items.resize(size / sizeof(T));
  std::ranges::copy(bytes.subspan(sizeof size, size), reinterpret_cast<std::uint8_t*>(items.data()));
  bytes = bytes.subspan(sizeof size + size);
}

}  // namespace

inline bool VisibilityGraph::Corner::is_tangent_from(LatticePoint viewpoint) const {
  const auto one = cross(viewpoint - place, back);
  const auto other = cross(viewpoint - place, ahead);
  return std::min(one, other) >= 0 || std::max(one, other) <= 0;
}

VisibilityGraph::VisibilityGraph(const chart::Shape& polygons, std::size_t max_lines)
    : mesh_{NavigationMesh::of(polygons)} {
  find_corners();
  first_line_.push_back(0);
  for (Index corner = 0; corner < std::ssize(corners_) && lines_.size() < max_lines; ++corner) {
    std::ranges::copy(lines_from(corner), std::back_inserter(lines_));
    first_line_.push_back(lines_.size());
  }
}

// Goes anticlockwise through the triangles at a vertex, from one wall to the next.
template <class Visit>
void VisibilityGraph::visit_fan(Index triangle, Index vertex, const Visit& visit) const {
  while (true) {
    const chart::Triangle& each = mesh_.triangulation.triangles[triangle];
    const int k = each.corner_at(vertex);
    visit(triangle, k);
    if (each.is_wall[after(k)]) return;
    triangle = each.neighbours[after(k)];
  }
}

void VisibilityGraph::find_corners() {
  corner_at_.assign(3 * mesh_.regions.size(), no_index);
  for (Index first = 0; first < std::ssize(mesh_.regions); ++first) {
    const chart::Triangle& triangle = mesh_.triangulation.triangles[first];
    for (int k = 0; k < 3 && mesh_.regions[first] != no_index; ++k) {
      if (!triangle.is_wall[before(k)]) continue;
      const LatticePoint place = mesh_.corner(first, k);
      Corner corner{place, {}, mesh_.corner(first, after(k)) - place, first, triangle.corners[k]};
      visit_fan(first, corner.vertex, [&](Index each, int j) { corner.back = mesh_.corner(each, before(j)) - place; });
      if (cross(corner.ahead, corner.back) > 0) continue;
      visit_fan(first, corner.vertex, [&](Index each, int j) { corner_at_[3 * each + j] = std::ssize(corners_); });
      corners_.push_back(corner);
    }
  }
}

// This is a separate pass from casting the beams, so that the processor can overlap its scattered memory reads.
std::vector<Index> VisibilityGraph::tangent_among(std::vector<Index> seen, LatticePoint viewpoint) const {
  for (Index& each : seen) each = corner_at_[each];
  std::erase(seen, no_index);
  std::size_t count = 0;
  for (const Index corner : seen) {
    seen[count] = corner;
    count += corners_[corner].is_tangent_from(viewpoint) ? 1 : 0;
  }
  seen.resize(count);
  return seen;
}

// A tangent line can only leave within two narrow wedges: those between each wall and the other wall's extension.
std::vector<Index> VisibilityGraph::lines_from(Index index) const {
  const Corner& corner = corners_[index];
  const bool is_straight = cross(corner.ahead, corner.back) == 0;
  std::vector<Index> seen;
  std::vector<NavigationMesh::Beam> beams;
  visit_fan(corner.triangle, corner.vertex, [&](Index triangle, int k) {
    const Wedge span{mesh_.corner(triangle, after(k)) - corner.place, mesh_.corner(triangle, before(k)) - corner.place};
    for (const int j : {after(k), before(k)}) {
      if (corner.is_tangent_from(mesh_.corner(triangle, j))) seen.push_back(3 * triangle + j);
    }
    for (const Wedge tangent :
         {Wedge{corner.ahead, LatticePoint{} - corner.back}, Wedge{LatticePoint{} - corner.ahead, corner.back}}) {
      const auto wedge = is_straight ? std::nullopt : overlap(span, tangent);
      if (wedge && cross(wedge->right, wedge->left) >= 0 && cross(span.right, wedge->left) > 0 &&
          cross(wedge->right, span.left) > 0)
        beams.push_back({triangle, k, *wedge});
    }
  });
  mesh_.cast_beams(corner.place, beams, [&](Index triangle, int k, Wedge wedge) {
    if (wedge.holds(mesh_.corner(triangle, k) - corner.place)) seen.push_back(3 * triangle + k);
  });
  std::vector<Index> found = tangent_among(std::move(seen), corner.place);
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

std::vector<Index> VisibilityGraph::lines_from(NavigationMesh::Spot viewpoint, NavigationMesh::Spot target,
                                               bool& sees_target) const {
  std::vector<Index> seen;
  std::vector<NavigationMesh::Beam> beams;
  sees_target = viewpoint.triangle == target.triangle;
  for (int k = 0; k < 3; ++k) {
    seen.push_back(3 * viewpoint.triangle + k);
    beams.push_back({viewpoint.triangle,
                     k,
                     {mesh_.corner(viewpoint.triangle, after(k)) - viewpoint.point,
                      mesh_.corner(viewpoint.triangle, before(k)) - viewpoint.point}});
  }
  mesh_.cast_beams(viewpoint.point, beams, [&](Index triangle, int k, Wedge wedge) {
    if (triangle == target.triangle && wedge.holds(target.point - viewpoint.point)) sees_target = true;
    if (wedge.holds(mesh_.corner(triangle, k) - viewpoint.point)) seen.push_back(3 * triangle + k);
  });
  return tangent_among(std::move(seen), viewpoint.point);
}

Points VisibilityGraph::shortest_way(NavigationMesh::Spot start, NavigationMesh::Spot goal) const {
  if (mesh_.regions[start.triangle] != mesh_.regions[goal.triangle]) return {};
  bool is_in_sight = false;
  const std::vector<Index> first_corners = lines_from(start, goal, is_in_sight);
  if (is_in_sight) return {start.point.point(), goal.point.point()};

  struct Visit {
    double sailed_m = HUGE_VAL;
    Index from = no_index;
    bool sees_goal = false;
    bool is_done = false;
  };
  std::vector<Visit> visits(corners_.size());
  for (const Index corner : lines_from(goal, start, is_in_sight)) visits[corner].sees_goal = true;
  using Entry = std::pair<double, Index>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  const auto reach = [&](Index corner, Index from, double sailed_m) {
    Visit& visit = visits[corner];
    if (sailed_m >= visit.sailed_m) return;
    visit.sailed_m = sailed_m;
    visit.from = from;
    open.emplace(sailed_m + distance_m(corners_[corner].place, goal.point), corner);
  };
  for (const Index corner : first_corners) reach(corner, no_index, distance_m(start.point, corners_[corner].place));

  // A*. The heuristic is exact for a corner that sees the goal, so the first such corner to come up ends the search.
  while (!open.empty() && !visits[open.top().second].sees_goal) {
    const Index corner = open.top().second;
    open.pop();
    if (std::exchange(visits[corner].is_done, true)) continue;
    const bool is_stored = corner + 1 < std::ssize(first_line_);
    const std::vector<Index> fresh = is_stored ? std::vector<Index>{} : lines_from(corner);
    const std::span<const Index> lines =
        is_stored ? std::span{lines_}.subspan(first_line_[corner], first_line_[corner + 1] - first_line_[corner])
                  : fresh;
    const Corner& here = corners_[corner];
    const LatticePoint in =
        here.place - (visits[corner].from == no_index ? start.point : corners_[visits[corner].from].place);
    const auto wall_side = cross(in, here.ahead) + cross(in, here.back);
    for (const Index next : lines) {
      // A route that bends away from the corner has a shortcut, so it cannot be the shortest.
      const auto turn = cross(in, corners_[next].place - here.place);
      if ((turn > 0 && wall_side < 0) || (turn < 0 && wall_side > 0) || visits[next].is_done) continue;
      reach(next, corner, visits[corner].sailed_m + distance_m(here.place, corners_[next].place));
    }
  }
  if (open.empty()) return {};
  Points way{goal.point.point()};
  for (Index corner = open.top().second; corner != no_index; corner = visits[corner].from)
    way.push_back(corners_[corner].place.point());
  way.push_back(start.point.point());
  std::ranges::reverse(way);
  return way;
}

Bytes VisibilityGraph::to_bytes() const {
  Bytes bytes;
  const auto put_all = [&](const auto&... lists) { (put(bytes, lists), ...); };
  put_all(mesh_.triangulation.vertices, mesh_.triangulation.triangles, mesh_.regions, corners_, corner_at_, first_line_,
          lines_);
  return bytes;
}

VisibilityGraph VisibilityGraph::from_bytes(ByteView bytes) {
  VisibilityGraph graph;
  const auto take_all = [&](auto&... lists) { (take(bytes, lists), ...); };
  take_all(graph.mesh_.triangulation.vertices, graph.mesh_.triangulation.triangles, graph.mesh_.regions, graph.corners_,
           graph.corner_at_, graph.first_line_, graph.lines_);
  return graph;
}

}  // namespace lutra::routing
