#pragma once

#include <optional>
#include <vector>

#include "chart/chart.hpp"

namespace lutra::chart {

/// A source as it was read. Its shapes are in degrees, with the latitude for north.
struct Sheet {
  /// How its depths are meant.
  enum class Depths {
    as_drawn,  ///< Where areas overlap, the shoalest holds.
    nested,    ///< Each area is at least so deep, and holds the deeper ones, of this sheet or others.
    survey,    ///< Its soundings are dense enough to give the depth between them.
  };

  Source source;
  std::vector<Feature> features;
  Depths depths = Depths::as_drawn;
  Shape coverage;                   ///< An S-57 cell's coverage. Coarser cells are ignored within it.
  std::vector<Feature> fish_farms;  ///< Structures that get a keep-out area round them.
};

/// How far boats keep from a fish farm, before any margin. Norway forbids passing nearer.
inline constexpr double fish_farm_clearance_m = 20;

/// Puts sheets on one plane and settles their overlaps. Their order does not matter.
/// @param notes gets what the user should know. @throws InputError
Contents assemble(std::vector<Sheet> sheets, std::optional<double> max_gap_m, Names& notes);

}  // namespace lutra::chart
