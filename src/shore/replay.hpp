#pragma once

#include <filesystem>
#include <set>

#include "logs/log_reader.hpp"
#include "logs/name_book.hpp"
#include "shore/fleet.hpp"

/// @file Recorded runs as the page shows them. These read from disk, so a task must offload them.

namespace lutra::shore {

/// The time in a recorded run. It follows the vessel that wrote the log, since other systems' clocks may be wrong.
struct RunClock {
  std::optional<imc::SystemId> owner;
  double time_s = 0;
  double recorded_s = 0;  ///< Without the gaps between logs, and the steps of the clock.

  void follow(const imc::Header& header);
};

/// Turns a recorded run into the updates that a page would have got, thinned out to a bounded size.
class Replay {
public:
  /// @param name_of gives a system's name, or its id in hex.
  Replay(std::filesystem::path path, std::function<std::string(imc::SystemId)> name_of)
      : path_{std::move(path)}, name_of_{std::move(name_of)} {}

  /// Does a fraction of a second's work. Returns the JSON once all is read. @throws InputError
  std::optional<std::string> advance();

private:
  void begin_second_pass();
  void add_frame();
  std::string streams_json();

  std::filesystem::path path_;
  std::function<std::string(imc::SystemId)> name_of_;
  std::optional<logs::LogReader> reader_;
  logs::NameBook names_;
  RunClock clock_;
  std::set<imc::SystemId> sources_;
  double interval_s_ = 1;
  double next_frame_s_ = 0;
  std::optional<Fleet> fleet_;  // Only in the second pass; the first measures the run.
  LatestValues::Revision seen_ = 0;
  Names frames_;
  std::size_t frames_bytes_ = 0;
};

/// One field of one of a system's streams, through a whole recorded run.
class RecordedSeries {
public:
  RecordedSeries(std::filesystem::path path, imc::SystemId system, std::string stream, std::string field)
      : path_{std::move(path)}, system_{system}, stream_{std::move(stream)}, field_{std::move(field)} {}

  /// As Replay::advance(). The JSON is `{"time": […], "value": […]}`.
  std::optional<std::string> advance();

private:
  std::filesystem::path path_;
  imc::SystemId system_;
  std::string stream_;
  std::string field_;
  std::optional<logs::LogReader> reader_;
  RunClock clock_;
  ThinnedSeries series_;
};

}  // namespace lutra::shore
