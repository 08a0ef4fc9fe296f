#pragma once

#include <optional>
#include <vector>

#include "chart/feature.hpp"

namespace lutra::chart {

struct Sounding {
  Point point;
  double depth_m = 0;
};

/// The depth areas that are derived from soundings alone.
struct Survey {
  std::vector<Feature> areas;
  double max_gap_m = 0;
};

/// Joins soundings into triangles, each as deep as its shoalest neighbour. Nothing is joined across more than
/// `max_gap_m`, which is by default 1.6 times their usual spacing: more than a grid's diagonal, less than a missing
/// row.
Survey areas_between(const std::vector<Sounding>& soundings, std::optional<double> max_gap_m);

}  // namespace lutra::chart
