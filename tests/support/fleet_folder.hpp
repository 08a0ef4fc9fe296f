#pragma once

#include <catch2/catch.hpp>

#include "fleet/checks.hpp"
#include "storage/scratch_folder.hpp"
#include "support/paths.hpp"

namespace lutra::test {

/// A fleet's folder, whose file a test writes again and again.
struct FleetFolder {
  fleet::Fleet read(const std::string& text) const {
    folder.write(fleet::fleet_file_name, text);
    return fleet::read_fleet(folder.path(), search_path());
  }

  /// The errors and warnings of reading and checking that text, a line for each, without the folder's name.
  std::string complaints(const std::string& text) const {
    std::string all;
    try {
      for (const Finding& finding : fleet::check_across(read(text))) {
        if (finding.severity != Finding::Severity::note) all += finding.describe() + '\n';
      }
    } catch (const InputError& error) {
      all = error.what();
    }
    const std::string prefix = folder.path().string() + '/';
    for (std::size_t at = all.find(prefix); at != std::string::npos; at = all.find(prefix))
      all.erase(at, prefix.size());
    return all;
  }

  storage::ScratchFolder folder;
};

}  // namespace lutra::test
