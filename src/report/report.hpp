#pragma once

#include "chart/chart.hpp"
#include "report/dataset.hpp"

namespace lutra::report {

/// One HTML file with plain SVG pictures. It has no script and loads nothing, so it opens offline and prints as it is
/// shown. Its size is bounded, since all pictures are binned or thinned. The same dataset always gives the same bytes.
/// @param chart goes under the tracks. It may be null.
std::string make_report(Dataset dataset, const chart::Chart* chart = nullptr);

}  // namespace lutra::report
