#pragma once

#include <functional>
#include <optional>

#include "study/detection_table.hpp"
#include "study/tag_sheet.hpp"

/// @file Detections as the tables that biologists' tools read. read_detection_files() reads each of them back.

namespace lutra::study {

enum class ExportFormat : std::uint8_t { csv, actel, glatos, otn };

/// "csv", "actel", "glatos" and "otn".
const Names& export_format_names();
std::optional<ExportFormat> to_export_format(std::string_view name);

struct ExportRequest {
  ExportFormat format = ExportFormat::csv;
  const TagSheet* sheet = nullptr;  ///< Gives the sensors' values, and the animals' names, species and releases.
  Names tags;                       ///< Only these, if there are any. A bare number means any protocol's.
  Progress progress;
};

struct ExportResult {
  std::size_t detections = 0;
  Names warnings;  ///< What the tool that the file is for will miss in it.
};

/// Writes one row for each detection, in the table's order. A name that a spreadsheet would take for a formula gets an
/// apostrophe in front. `write` receives the text in pieces.
/// @throws InputError before it writes anything, if the format needs what the table lacks.
ExportResult write_detections(const DetectionTable& table, const ExportRequest& request,
                              const std::function<void(std::string_view)>& write);

}  // namespace lutra::study
