#pragma once

#include "tracking/moorings/matching.hpp"

namespace lutra::tracking::moorings {

/// Roughly how far a mooring's times are ahead of the boats', if that is a wrong time zone; otherwise zero.
///
/// Each interval between two pings at a boat votes for the offsets at which the mooring heard as long a one. Only
/// those within minutes of a multiple of half an hour count, and the best must have twice the votes of any other.
/// Whole seconds come round again in a tag's list, so they vote only if the depths agree too, or the boat was so near
/// that the mooring should have heard the tag at that time.
double find_zone_offset_s(std::span<const Arrival> arrivals, std::span<const Hearing* const> of_boats,
                          const Hearing& of_mooring);

}  // namespace lutra::tracking::moorings
