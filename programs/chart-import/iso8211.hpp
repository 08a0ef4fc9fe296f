#pragma once

#include <string>
#include <string_view>
#include <vector>

/// @file The records of an ISO/IEC 8211 file, which is what S-57 is written in. Fields stay bytes.

namespace lutra::import {

/// One tagged field, without its terminator.
struct RecordField {
  std::string tag;
  std::string bytes;
};

/// The first record of a file describes the fields of the others.
struct Record {
  std::string leader;
  std::vector<RecordField> fields;
};

/// @throws InputError if the file is cut off or damaged.
std::vector<Record> read_records(std::string_view file);

/// The record as it stands in a file.
std::string bytes_of(const Record& record);

}  // namespace lutra::import
