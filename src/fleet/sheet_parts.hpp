#pragma once

#include <filesystem>
#include <set>

#include "base/error.hpp"
#include "study/tag_sheet_files.hpp"

namespace lutra::fleet {

/// The files that must go with a tag sheet, relative to its folder.
/// @throws InputError if the sheet is wrong, or names a file that a copy of it would not find.
inline std::set<std::filesystem::path> sheet_parts(const std::filesystem::path& sheet) {
  std::set<std::filesystem::path> parts;
  for (const std::filesystem::path& name : study::interval_files(sheet)) {
    const std::filesystem::path part = name.lexically_normal();
    if (part.is_absolute() || *part.begin() == "..")
      throw InputError{Place{sheet.string()}, "{} cannot go with it to the boats; put it beside the sheet",
                       name.string()};
    parts.insert(part);
  }
  return parts;
}

}  // namespace lutra::fleet
