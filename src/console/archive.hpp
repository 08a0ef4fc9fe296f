#pragma once

#include <filesystem>
#include <set>

#include "console/fleet.hpp"
#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"

/// @file The logs on the station's disk: its own, and those fetched from boats. All of this is slow work.

namespace lutra::console {

/// The newest logs under `root`, with their files and sizes.
std::string list_logs(const std::filesystem::path& root);

/// A day, a log or one of a log's files, from VESSEL/DAY[/LOG[/FILE]]. Nothing else under `root` is within reach.
/// @throws InputError
std::filesystem::path find_in_logs(const std::filesystem::path& root, const Names& path);

/// The last few thousand bytes of a file, from the start of a line. Empty if it is missing.
std::string last_lines(const std::filesystem::path& file);

/// Turns a recorded run into the updates that a page would have got, thinned out to a bounded size.
class Replay {
public:
  /// @param name_of gives a system's name, or its id in hex.
  Replay(std::filesystem::path path, std::function<std::string(imc::SystemId)> name_of)
      : path_{std::move(path)}, name_of_{std::move(name_of)} {}

  /// Does a fraction of a second's work. Returns the whole once it is done. @throws InputError
  std::optional<std::string> advance();

private:
  void follow_clock(const imc::Header& header);
  void begin_second_pass();
  void add_frame();

  std::filesystem::path path_;
  std::function<std::string(imc::SystemId)> name_of_;
  std::optional<logs::LogReader> reader_;
  logs::NameBook names_;
  std::optional<imc::SystemId> owner_;
  std::set<imc::SystemId> sources_;
  double time_s_ = 0;
  double recorded_s_ = 0;  // Without the gaps between logs, and the steps of the clock.
  double interval_s_ = 1;
  double next_frame_s_ = 0;
  std::optional<Fleet> fleet_;  // Only in the second pass; the first measures the run.
  Board::Revision seen_ = 0;
  std::string frames_;
};

}  // namespace lutra::console
