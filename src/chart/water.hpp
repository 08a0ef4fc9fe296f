#pragma once

#include "chart/chart.hpp"

namespace lutra::chart {

/// All that blocks a boat that needs so much charted depth, as polygons. Points and lines get a width of 4 cm.
/// @param with_keep_outs false gives only what a hull would really touch.
Shape hazards(const Chart& chart, double charted_depth_m, bool with_keep_outs = true);

/// The water that is charted as deep enough, without the hazards in it.
Shape safe_water(const Chart& chart, double charted_depth_m);

}  // namespace lutra::chart
