#pragma once

#include "base/for_each.hpp"
#include "base/table.hpp"

/// @file Reads a large table on several cores.

namespace lutra {

/// Rows and comments that follow each other.
struct RowBlock {
  std::vector<TableRow> rows;
  std::vector<bool> is_comment;  ///< For each of `rows`.
};

/// Does the work on a block that changes nothing, and returns the rest of it. Several blocks are prepared at once,
/// before the rows' lines are known. The rest is then run for one block at a time, in order, while none is prepared.
/// A block may be prepared in vain.
using PrepareBlock = std::function<std::function<void()>(const RowBlock&)>;

/// Gives the same rows, comments and errors as read_headed_table(). The header is a block by itself.
bool read_table_in_blocks(const std::filesystem::path& file, std::size_t max_bytes,
                          const std::function<bool(const Names&)>& is_header, const ForEach& for_each,
                          const PrepareBlock& prepare);

}  // namespace lutra
