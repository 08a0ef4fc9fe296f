#pragma once

#include <filesystem>
#include <set>

namespace lutra::study {

/// The files of intervals that a tag sheet names, as it names them. A copy of the sheet needs them too.
/// @throws InputError as TagSheet::read() does.
std::set<std::filesystem::path> interval_files(const std::filesystem::path& sheet);

}  // namespace lutra::study
