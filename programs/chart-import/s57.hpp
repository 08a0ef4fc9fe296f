#pragma once

#include "chart/assembly.hpp"
#include "sources.hpp"

namespace lutra::import {

/// What the user says of the cells.
struct CellOptions {
  Names left_out;
  Names may_enter;  ///< Patterns for the names of closed areas that the boats have permission to enter.
};

/// Reads each S-57 cell with all its updates.
/// @throws InputError for a cell that is cancelled or damaged, or that lacks an update.
std::vector<chart::Sheet> read_cells(const SourceFiles& files, const CellOptions& options, Names& notes);

}  // namespace lutra::import
