#pragma once

#include "chart/assembly.hpp"
#include "sources.hpp"

namespace lutra::import {

/// Reads each S-57 cell with all its updates, but for those named in `left_out`.
/// @throws InputError for a cell that is cancelled or damaged, or that lacks an update.
std::vector<chart::Sheet> read_cells(const SourceFiles& files, const Names& left_out, Names& notes);

}  // namespace lutra::import
