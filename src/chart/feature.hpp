#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/text.hpp"
#include "chart/shape.hpp"

namespace lutra::chart {

enum class Kind { depth_area, land, sounding, structure, buoy, beacon, light, rock, wreck, obstruction, keep_out };

/// As users and the chart file spell them, in the order of Kind.
const Names& kind_names();
inline const std::string& name_of(Kind kind) { return kind_names().at(static_cast<std::size_t>(kind)); }

/// Forgives letter case, and a space or underscore for the hyphen.
std::optional<Kind> find_kind(std::string_view name);

/// Whether the depth over such a feature decides if a boat may pass it.
bool lies_under_water(Kind kind);

/// One thing on a chart. Depths count down from chart datum, so what dries is negative.
struct Feature {
  Kind kind = Kind::land;
  Shape shape;
  std::optional<double> least_depth_m;  ///< Empty if unknown.
  std::optional<double> most_depth_m;
  std::string name;
  std::string layer;  ///< Where it came from: an S-57 class such as BOYLAT, or a user's layer.

  /// Whether a boat that needs so much charted depth must keep clear. An unknown depth is too little.
  bool blocks(double charted_depth_m) const;

  /// Such as "a rock at 2.1 m" or "land (Otter Island)".
  std::string describe() const;
};

/// What water counts as safe.
struct Limits {
  double least_depth_m = 5;
  double margin_m = 10;
  double water_level_m = 0;  ///< Above chart datum.

  double charted_depth_m() const { return least_depth_m - water_level_m; }
};

}  // namespace lutra::chart
