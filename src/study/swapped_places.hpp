#pragma once

#include "base/geodesy.hpp"
#include "study/deployments.hpp"

/// @file Notices swapped latitudes and longitudes in the table of receivers, by the other places that the inputs tell.

namespace lutra::study {

/// @param table has its rows' own places, of boats and from exports. @param known such as where fish were released.
/// @throws InputError if a receiver that was used lies near those, or near the other receivers, only when swapped.
void refuse_swapped_places(const Deployments& deployments, const DetectionTable& table,
                           const std::vector<Position>& known);

}  // namespace lutra::study
