// Times the router beside Boost.Graph's A* on a grid of the same water. Usage: route_benchmark CHART [CASES.csv]
#include <chrono>

#include <boost/graph/astar_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/property_map/function_property_map.hpp>
#include <fmt/format.h>

#include "base/random.hpp"
#include "base/table.hpp"
#include "base/text_file.hpp"
#include "chart/fjord.hpp"
#include "routing/path_finder.hpp"

namespace lutra {
namespace {

using chart::Point;
using Case = std::pair<Point, Point>;
using Cell = std::uint32_t;

constexpr chart::Limits limits;
constexpr double cell_m = 5;

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.at(values.size() / 2);
}

template <class Work>
double time_ms(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>{std::chrono::steady_clock::now() - start}.count();
}

// Eight neighbours to a cell, and the exact distance on an empty grid for an estimate.
class GridPeer {
public:
  GridPeer(const chart::Outline& water, const chart::Box& box) {
    const int columns = static_cast<int>(box.span().east / cell_m);
    const int rows = static_cast<int>(box.span().north / cell_m);
    constexpr Cell unsafe = ~Cell{0};
    std::vector<Cell> cells(static_cast<std::size_t>(rows) * columns, unsafe);
    for (int row = 1; row + 1 < rows; ++row) {
      for (int column = 1; column + 1 < columns;) {
        const auto centre = [&] { return box.low + Point{row * cell_m, column * cell_m}; };
        const double spare_m = water.clearance_m(centre()) - limits.margin_m;
        for (double done_m = 0; done_m <= std::abs(spare_m) && column + 1 < columns; done_m += cell_m, ++column) {
          if (spare_m < 0) continue;
          cells[row * columns + column] = centres_.size();
          centres_.push_back(centre());
        }
      }
    }
    std::vector<std::pair<Cell, Cell>> edges;
    for (int index = 0; index < std::ssize(cells); ++index) {
      for (const int step : {-columns - 1, -columns, -columns + 1, -1, 1, columns - 1, columns, columns + 1}) {
        if (cells[index] != unsafe && cells[index + step] != unsafe)
          edges.emplace_back(cells[index], cells[index + step]);
      }
    }
    graph_ = Graph{boost::edges_are_sorted, edges.begin(), edges.end(), static_cast<Cell>(centres_.size())};
  }

  // Finding the two cells and clearing the tables are not timed.
  double search_ms(const Case& ends) const {
    const Cell start = cell_nearest(ends.first);
    const Cell goal = cell_nearest(ends.second);
    std::vector<Cell> before(centres_.size());
    std::vector<double> sailed_m(centres_.size(), HUGE_VAL);
    std::vector<double> total_m = sailed_m;
    std::vector<boost::default_color_type> colours(centres_.size());
    const auto estimate_m = [&](Cell cell) { return octile_m(cell, goal); };
    const auto weights = boost::make_function_property_map<Graph::edge_descriptor>(
        [&](Graph::edge_descriptor edge) { return octile_m(source(edge, graph_), target(edge, graph_)); });
    sailed_m[start] = 0;
    total_m[start] = estimate_m(start);
    return time_ms([&] {
      try {
        boost::astar_search_no_init(graph_, start, estimate_m, StopAt{{}, goal}, before.data(), total_m.data(),
                                    sailed_m.data(), weights, colours.data(), get(boost::vertex_index, graph_),
                                    std::less<>{}, std::plus<>{}, HUGE_VAL, 0.0);
      } catch (const Found&) {
        return;
      }
    });
  }

private:
  using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                   boost::no_property, Cell, Cell>;
  struct Found {};
  struct StopAt : boost::default_astar_visitor {
    Cell goal;
    void examine_vertex(Cell cell, const Graph& /*graph*/) const {
      if (cell == goal) throw Found{};
    }
  };

  // In eighths of a metre, so that sums are exact and rounding never opens a cell again.
  double octile_m(Cell from, Cell to) const {
    const double north = std::round(std::abs(centres_[from].north - centres_[to].north) / cell_m);
    const double east = std::round(std::abs(centres_[from].east - centres_[to].east) / cell_m);
    return cell_m * std::max(north, east) + 2.125 * std::min(north, east);
  }

  Cell cell_nearest(Point point) const {
    return std::ranges::min_element(centres_, {}, [&](Point centre) { return (centre - point).length(); }) -
           centres_.begin();
  }

  chart::Points centres_;
  Graph graph_;
};

std::vector<Case> read_cases(const char* file, const chart::Plane& plane) {
  std::vector<Case> cases;
  read_table(read_text_file(file), file, [&](const TableRow& row) {
    const auto point = [&](std::size_t i) {
      return plane.to_point(Position::from_degrees(*cell_number(row.cells.at(i)), *cell_number(row.cells.at(i + 1))));
    };
    if (cell_number(row.cells.at(0))) cases.emplace_back(point(0), point(2));
  });
  return cases;
}

std::vector<Case> draw_cases(const routing::PathFinder& router, const chart::Box& box) {
  Random random{1};
  const auto draw = [&] {
    return Point{random.uniform(box.low.north, box.high.north), random.uniform(box.low.east, box.high.east)};
  };
  std::vector<Case> cases;
  while (cases.size() < 35) {
    const Case ends{draw(), draw()};
    if (router.route(ends.first, ends.second).waypoints.size() > 2) cases.push_back(ends);
  }
  return cases;
}

void run(const char* chart_file, const char* cases_file) {
  const auto chart = std::make_shared<const chart::Chart>(chart::open_chart(chart_file));
  const routing::PathFinder router{std::make_shared<routing::NavigableWater>(chart, limits.charted_depth_m()),
                                   limits.margin_m};
  const auto cases =
      cases_file != nullptr ? read_cases(cases_file, chart->plane()) : draw_cases(router, chart->coverage().bounds());
  chart::Box box;
  for (const auto& [start, goal] : cases) {
    for (const Point point : {start, goal}) box.include(point);
  }
  const GridPeer peer{router.water().outline(), box.grown(1500)};
  std::vector<double> ours_ms;
  std::vector<double> peers_ms;
  std::vector<double> ratios;
  for (const Case& ends : cases) {
    // The peer has just swept the processor's caches, so ours starts cold, as it does on a boat.
    std::vector<double> ours;
    std::vector<double> peers;
    for (int round = 0; round < 3; ++round) {
      peers.push_back(peer.search_ms(ends));
      ours.push_back(time_ms([&] { router.route(ends.first, ends.second); }));
    }
    ratios.push_back(peers_ms.emplace_back(median(peers)) / ours_ms.emplace_back(median(ours)));
  }
  fmt::print(R"({{"route_ratio": {}, "route_search_ms": {}, "route_worst_search_ms": {}, "route_peer_ms": {}}})",
             median(ratios), median(ours_ms), std::ranges::max(ours_ms), median(peers_ms));
}

}  // namespace
}  // namespace lutra

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  lutra::run(argv[1], argv[2]);
}
