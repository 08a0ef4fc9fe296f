#pragma once

#include <optional>
#include <span>

#include "study/detection_table.hpp"

/// @file Finds detections that are there twice with other times, as in a raw export and one that is corrected for
/// drift.

namespace lutra::study {

/// Two rows that are the same detection.
struct ShiftedCopy {
  DetectionRow first;
  DetectionRow second;
};

/// How the merging of copies judges two rows.
struct CopyRules {
  std::function<bool(const DetectionRow&, const DetectionRow&)> may_be_same;  ///< In all but their times.
  std::function<bool(const DetectionRow&, const DetectionRow&)> have_same_time;
};

/// Looks for two runs of rows that have the same intervals, but not the same times.
/// @param series the rows of one receiver and tag, in the order of their files.
std::optional<ShiftedCopy> find_shifted_copy(std::span<const DetectionRow* const> series, const CopyRules& rules);

/// @throws InputError that names both files. Nothing tells which of the two times the user wants.
[[noreturn]] void refuse_shifted_copy(const ShiftedCopy& copy, const DetectionTable& table);

}  // namespace lutra::study
