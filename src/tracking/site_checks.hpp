#pragma once

#include "tracking/moorings/array.hpp"
#include "tracking/records.hpp"

/// @file Slips in a user's tables that a fit would hide, for this library's sources only.

namespace lutra::tracking {

/// @throws InputError if the moorings' x,y can only be degrees.
void refuse_degrees_as_metres(const Records& records);

/// @throws InputError if a mooring keeps hearing a sync tag that is listed far beyond its reach.
void refuse_places_out_of_reach(const Records& records, const moorings::Array& array);

/// Gives a clock error of a second to the moorings' times whose decimals were cut off.
/// @returns whether that was so for every mooring's arrival.
bool distrust_whole_seconds(Records& records);

}  // namespace lutra::tracking
