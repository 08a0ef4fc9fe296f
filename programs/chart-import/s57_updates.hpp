#pragma once

#include <string>

#include "base/text.hpp"

namespace lutra::import {

/// One S-57 file that holds a base cell with its updates applied, as part 3, section 8.4 of the standard has it.
/// GDAL can apply them too, but it skips some without a word and only warns of others.
/// @param paths the base cell, then its updates in order.
/// @throws InputError if a file is cut off, an update does not fit, or a record points to one that is not there.
std::string updated_cell(const Names& paths);

}  // namespace lutra::import
