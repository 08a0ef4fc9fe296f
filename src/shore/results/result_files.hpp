#pragma once

#include "shore/results/downloads.hpp"
#include "shore/results/log_index.hpp"
#include "study/detection_table.hpp"

namespace lutra::shore {

/// One file of one day or hunt.
struct ResultName {
  bool is_hunt = false;
  std::string id;  ///< The hunt's, or the day as YYYYMMDD.
  std::string file;

  /// From days/YYYYMMDD/FILE or hunts/ID/FILE. @throws NotFound, InputError
  static ResultName parse(const Names& path);
  std::string path() const;

  friend bool operator==(const ResultName&, const ResultName&) = default;
};

/// Writes the result to `file`, and returns the response that sends it. This may take minutes.
/// @throws NotFound if nothing was heard or located; Error
WebResponse make_result(const ResultName& name, const Downloads::Settings& settings, LogIndex& index,
                        const std::filesystem::path& file, const study::Progress& progress);

}  // namespace lutra::shore
