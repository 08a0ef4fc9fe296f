#pragma once

#include <optional>
#include <string>
#include <vector>

#include "chart/chart.hpp"

namespace lutra::chart {

/// A feature, and how far it is from what was asked about.
struct Nearby {
  Feature feature;
  double distance_m = 0;
};

/// Those within `reach_m` of a point, line or area, the nearest first. Soundings are among them.
std::vector<Nearby> features_near(const Chart& chart, const Shape& place, double reach_m);

std::optional<Nearby> nearest_sounding(const Chart& chart, Point point);

/// What the chart says of the depth at a point.
struct Depth {
  std::optional<double> least_m;  ///< Below chart datum. Empty on land and where it is unknown.
  std::optional<double> most_m;
  std::string what;  ///< The feature that gives the depth.
};

/// The shoalest of all that lies there. A rock or the like counts within a metre.
Depth depth_at(const Chart& chart, Point point);

struct TransectPoint {
  double along_m = 0;
  Point point;
  Depth depth;
};

/// Depths from end to end, evenly and at most `step_m` apart. Each is the shoalest of the line round it, so that no
/// shoal hides between two. @throws InputError for more than 100,000.
std::vector<TransectPoint> transect(const Chart& chart, Point from, Point to, double step_m);

struct Hazard {
  std::string what;  ///< Such as "a rock at 2.1 m".
  Point place;
  bool is_area = true;  ///< It is water or a keep-out area, which a boat is in and not on.
};

/// The worst hazard that a point or line meets. The line must start in unsafe water or on its edge.
Hazard worst_hazard_on(const Chart& chart, const Points& line, double charted_depth_m);

}  // namespace lutra::chart
