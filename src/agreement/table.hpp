#pragma once

#include <span>

#include "agreement/comparison.hpp"

namespace lutra::agreement {

/// False if only its name, and perhaps its release, are known.
inline bool has_digests(const imc::Agreement& row) { return row.configuration != 0; }

/// Gives a row the verdict that it has against a fleet's file. A row without digests keeps its own.
/// @param given what that file gives the system. @param station the station's row, whose zones are those in force.
void judge_by_fleet(imc::Agreement& row, const Digests& given, const imc::Agreement& station, std::string_view file);

/// Whether every system is in touch and is known to agree.
bool all_agree(std::span<const imc::Agreement> rows);

/// A table of the releases and digests, and under it a sentence for each thing that is amiss.
Names table_lines(std::span<const imc::Agreement> rows);

}  // namespace lutra::agreement
