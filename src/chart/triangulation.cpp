#include "chart/triangulation.hpp"

#include <deque>
#include <numeric>

#include "base/error.hpp"
#include "base/random.hpp"

namespace lutra::chart {
namespace {

__extension__ using Wide = __int128;
using Edge = std::pair<Index, Index>;

bool is_in_circle(LatticePoint a, LatticePoint b, LatticePoint c, LatticePoint point) {
  const auto lifted = [](LatticePoint p) { return Wide{p.east} * p.east + Wide{p.north} * p.north; };
  a = a - point;
  b = b - point;
  c = c - point;
  return lifted(a) * cross(b, c) + lifted(b) * cross(c, a) + lifted(c) * cross(a, b) > 0;
}

std::uint64_t z_order(LatticePoint point) {
  constexpr std::int64_t to_positive = 1 << 27;
  std::uint64_t key = 0;
  for (int bit = 0; bit < 28; ++bit) {
    key |= static_cast<std::uint64_t>((point.east + to_positive) >> bit & 1) << (2 * bit);
    key |= static_cast<std::uint64_t>((point.north + to_positive) >> bit & 1) << (2 * bit + 1);
  }
  return key;
}

// Points go in random batches of doubling size, which keeps the flips few. Each batch is sorted along a Z-order curve,
// so the walk from one point to the next is short.
std::vector<Index> insertion_order(const std::vector<LatticePoint>& points) {
  std::vector<std::pair<std::uint64_t, Index>> keyed;
  Random random{1};
  for (const LatticePoint point : points) {
    keyed.emplace_back(z_order(point), keyed.size());
    std::swap(keyed.back(), keyed[random.next() % keyed.size()]);
  }
  for (auto end = std::ssize(keyed); end > 0; end /= 2) std::sort(keyed.begin() + end / 2, keyed.begin() + end);
  std::vector<Index> order(keyed.size());
  std::ranges::transform(keyed, order.begin(), [](const auto& entry) { return entry.second; });
  return order;
}

class Builder {
public:
  explicit Builder(std::vector<LatticePoint> points) : mesh_{std::move(points), {}} {
    const std::vector<Index> order = insertion_order(mesh_.vertices);
    const auto count = static_cast<Index>(order.size());
    constexpr auto far = static_cast<std::int32_t>(7 * Plane::reach_m / LatticePoint::step_m);
    mesh_.vertices.insert(mesh_.vertices.end(), {{-far, -far}, {far, -far}, {0, far}});
    mesh_.triangles.push_back({{count, count + 1, count + 2}, {no_index, no_index, no_index}});
    triangle_at_.resize(mesh_.vertices.size());
    twin_.resize(count);
    std::iota(twin_.begin(), twin_.end(), 0);
    for (const Index vertex : order) insert(vertex);
  }

  // Sloan's way (1993): the edges that cross the wall are flipped until none does.
  void add_wall(Edge wall) {
    const Index goal = twin_[wall.second];
    for (Index from = twin_[wall.first]; from != goal;) {
      std::deque<Edge> crossing;
      const Index to = trace(from, goal, crossing);
      for (; !crossing.empty(); crossing.pop_front()) {
        const auto [index, k] = find(crossing.front());
        const Triangle triangle = mesh_.triangles[index];
        if (triangle.is_wall[k]) throw Error{"two edges of the water cross"};
        const Triangle& other = mesh_.triangles[triangle.neighbours[k]];
        const Edge diagonal{triangle.corners[k], other.corners[other.edge_towards(index)]};
        const bool is_convex = separates(diagonal, crossing.front());
        if (is_convex) flip(index, k);
        if (!is_convex || separates({from, to}, diagonal)) crossing.push_back(is_convex ? diagonal : crossing.front());
      }
      for (const Edge& side : {Edge{from, to}, Edge{to, from}}) {
        const auto [index, k] = find(side);
        mesh_.triangles[index].is_wall[k] = true;
      }
      from = to;
    }
  }

  // Neighbours are put near each other in memory, which speeds every walk through them.
  Triangulation take() {
    std::vector<std::pair<std::uint64_t, Index>> keyed;
    keyed.reserve(mesh_.triangles.size());
    for (const Triangle& triangle : mesh_.triangles) keyed.emplace_back(z_order(at(triangle.corners[0])), keyed.size());
    std::ranges::sort(keyed);
    std::vector<Index> new_index(keyed.size());
    for (Index i = 0; i < std::ssize(keyed); ++i) new_index[keyed[i].second] = i;
    Triangulation sorted{std::move(mesh_.vertices), {}};
    for (const auto& [key, index] : keyed) {
      for (Index& neighbour : sorted.triangles.emplace_back(mesh_.triangles[index]).neighbours)
        neighbour = neighbour == no_index ? no_index : new_index[neighbour];
    }
    return sorted;
  }

private:
  LatticePoint at(Index vertex) const { return mesh_.vertices[vertex]; }
  std::int64_t side(Index from, Index to, Index vertex) const { return side_of(at(from), at(to), at(vertex)); }

  bool separates(Edge line, Edge ends) const {
    const auto first = side(line.first, line.second, ends.first);
    const auto second = side(line.first, line.second, ends.second);
    return (first > 0 && second < 0) || (first < 0 && second > 0);
  }

  void store(Index index, const Triangle& triangle) {
    mesh_.triangles[index] = triangle;
    for (const Index vertex : triangle.corners) triangle_at_[vertex] = index;
  }

  void relink(Index index, Index old_neighbour, Index new_neighbour) {
    if (index == no_index) return;
    Triangle& triangle = mesh_.triangles[index];
    triangle.neighbours[triangle.edge_towards(old_neighbour)] = new_neighbour;
  }

  // A point on an edge makes a flat triangle, which the first flip removes.
  void insert(Index vertex) {
    const Index first = last_ = mesh_.locate(at(vertex), last_);
    const Triangle old = mesh_.triangles.at(first);
    for (const Index corner : old.corners) {
      if (at(corner) == at(vertex)) twin_[vertex] = corner;
    }
    if (twin_[vertex] != vertex) return;
    const auto size = static_cast<Index>(mesh_.triangles.size());
    const std::array<Index, 3> made{first, size, size + 1};
    mesh_.triangles.resize(size + 2);
    for (int k = 0; k < 3; ++k) {
      store(made[k], {{vertex, old.corners[after(k)], old.corners[before(k)]},
                      {old.neighbours[k], made[after(k)], made[before(k)]}});
      relink(old.neighbours[k], first, made[k]);
    }
    for (suspects_.assign(made.begin(), made.end()); !suspects_.empty();) {
      const Index index = suspects_.back();
      const Index beyond = mesh_.triangles[index].neighbours[0];
      const auto is_violated = [&] {
        const auto [a, b, c] = mesh_.triangles[beyond].corners;
        return is_in_circle(at(a), at(b), at(c), at(vertex));
      };
      if (beyond != no_index && is_violated()) {
        flip(index, 0);
        suspects_.push_back(beyond);
      } else {
        suspects_.pop_back();
      }
    }
  }

  // Afterwards both triangles have the old corner `k` as their corner 0.
  void flip(Index near_index, int k) {
    const Triangle near = mesh_.triangles[near_index];
    const Index far_index = near.neighbours[k];
    const Triangle far = mesh_.triangles[far_index];
    const int j = far.edge_towards(near_index);
    store(near_index, {{near.corners[k], near.corners[after(k)], far.corners[j]},
                       {far.neighbours[after(j)], far_index, near.neighbours[before(k)]},
                       {far.is_wall[after(j)], false, near.is_wall[before(k)]}});
    store(far_index, {{near.corners[k], far.corners[j], near.corners[before(k)]},
                      {far.neighbours[before(j)], near.neighbours[after(k)], near_index},
                      {far.is_wall[before(j)], near.is_wall[after(k)], false}});
    relink(far.neighbours[after(j)], far_index, near_index);
    relink(near.neighbours[after(k)], near_index, far_index);
  }

  // The first triangle round `vertex` that is wanted, and the vertex's corner in it.
  template <class Predicate>
  std::pair<Index, int> find_round(Index vertex, const Predicate& is_wanted) const {
    Index index = triangle_at_[vertex];
    do {
      const Triangle& triangle = mesh_.triangles[index];
      const int k = triangle.corner_at(vertex);
      if (is_wanted(triangle.corners[after(k)], triangle.corners[before(k)])) return {index, k};
      index = triangle.neighbours[after(k)];
    } while (index != triangle_at_[vertex]);
    throw Error{"the water cannot be cut into triangles"};
  }

  // The triangle to the left of an edge, and which of its edges that is.
  std::pair<Index, int> find(Edge edge) const {
    if (mesh_.is_frame(edge.first)) std::swap(edge.first, edge.second);
    const auto [index, k] = find_round(edge.first, [&](Index right, Index) { return right == edge.second; });
    return {index, before(k)};
  }

  // Walks from `from` towards `goal`, and collects the edges that it crosses. Returns the first vertex that lies on the
  // line.
  Index trace(Index from, Index goal, std::deque<Edge>& crossing) const {
    auto [index, k] = find_round(
        from, [&](Index right, Index left) { return side(from, goal, right) <= 0 && side(from, goal, left) > 0; });
    const Index first = mesh_.triangles[index].corners[after(k)];
    if (side(from, goal, first) == 0) return first;
    while (true) {
      const Triangle& triangle = mesh_.triangles[index];
      crossing.emplace_back(triangle.corners[after(k)], triangle.corners[before(k)]);
      const Triangle& next = mesh_.triangles[triangle.neighbours[k]];
      const int j = next.edge_towards(index);
      const auto apex_side = side(from, goal, next.corners[j]);
      if (apex_side == 0) return next.corners[j];
      index = triangle.neighbours[k];
      k = apex_side > 0 ? after(j) : before(j);
    }
  }

  Triangulation mesh_;
  std::vector<Index> triangle_at_;
  std::vector<Index> twin_;
  std::vector<Index> suspects_;
  Index last_ = 0;
};

}  // namespace

Triangulation Triangulation::of(std::vector<LatticePoint> points, const std::vector<Edge>& walls) {
  Builder builder{std::move(points)};
  for (const Edge& wall : walls) builder.add_wall(wall);
  return builder.take();
}

// Trying the edges in a random order keeps the walk from going in circles.
Index Triangulation::locate(LatticePoint point, Index start) const {
  for (Random random{1}; start != no_index;) {
    const Triangle& triangle = triangles[start];
    const auto is_beyond = [&](int k) {
      return side_of(vertices[triangle.corners[after(k)]], vertices[triangle.corners[before(k)]], point) < 0;
    };
    const int first = static_cast<int>(random.next() % 3);
    const int k = is_beyond(first) ? first : is_beyond(after(first)) ? after(first) : before(first);
    if (!is_beyond(k)) break;
    start = triangle.neighbours[k];
  }
  return start;
}

}  // namespace lutra::chart
