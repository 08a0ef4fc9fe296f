#pragma once

#include <filesystem>

#include "base/geodesy.hpp"
#include "study/deployments.hpp"
#include "study/detection_table.hpp"

/// @file Reads tables of detections: Innovasea's VUE and Fathom, Thelma's ComPort, actel's, GLATOS's, OTN's and plain
/// ones. docs/biologist/detections.md describes them. tracking::read_inputs() adds Lutra's logs and folders.

namespace lutra::study {

/// What to read. The flags of `lutra detections` have the same names.
struct FileRequest {
  std::vector<std::filesystem::path> paths;
  std::vector<std::filesystem::path> receivers;
  Names columns;          ///< Items such as "x=easting", for plain tables whose columns have other names.
  std::string time_zone;  ///< Of local times that name none: an offset, or a name such as "Europe/Oslo".
  DateOrder date_order = DateOrder::unknown;
  bool needs_places = false;          ///< Refuses a plain table whose receivers have no place.
  std::size_t most = max_detections;  ///< More rows than this are refused, before they fill the memory.
  std::vector<Position> releases;     ///< Of fish. They show if the receivers' lat and lon are swapped.
  Progress progress;
  ForEach for_each = one_by_one;
};

/// Whether a file has the headings of detections. @throws InputError if it cannot be read as text.
bool holds_detections(const std::filesystem::path& file, const Names& columns = {});

/// Adds the detections in the request's files to `table`, leaves each once, and places them by the table of
/// receivers, which it returns. What `table` holds already must have its places in degrees.
/// @throws InputError with the file, line and cause.
Deployments read_detection_files(const FileRequest& request, DetectionTable& table);

}  // namespace lutra::study
