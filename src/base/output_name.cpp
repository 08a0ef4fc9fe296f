#include "base/output_name.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lutra {

std::string choose_format(const std::filesystem::path& path, const std::vector<OutputFormat>& formats,
                          std::string_view asked) {
  const std::string extension = to_lower(path.extension().string());
  // What follows the dot in "run.2" or "fish.2026-06-01" is no extension.
  const bool says_nothing = extension.size() < 2 || extension.find_first_not_of(".-_0123456789") == std::string::npos ||
                            contains(split(".txt, .out, .tmp, .dat"), extension);
  Names usual;
  for (const OutputFormat& format : formats) {
    if (!asked.empty() && format.name != asked) continue;
    if (says_nothing || contains(format.extensions, extension)) return format.name;
    usual.push_back(format.extensions.front());
  }
  throw InputError{Place{path.string()}, "{} writes no {} file; name it {}",
                   asked.empty() ? "this command" : fmt::format("--format {}", asked), extension, join(usual, " or ")};
}

void require_folder_name(const std::filesystem::path& path) {
  const Names of_files =
      split(".csv .tsv .xlsx .json .jsonl .geojson .gpx .kml .svg .png .pdf .html .lsf .gz .bz2 .zip .tar", " ");
  std::error_code ignored;
  if (contains(of_files, to_lower(path.extension().string())) && !std::filesystem::is_directory(path, ignored))
    throw InputError{Place{path.string()}, "this command writes a folder, not a {} file", path.extension().string()};
}

}  // namespace lutra
