#pragma once

#include <deque>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "logs/compression.hpp"

namespace lutra::logs {

/// "YYYYMMDD/HHMMSS" in UTC, then "_label" with whatever a file name should not hold made '_'.
std::string log_name(double unix_time_s, std::string_view label);

/// What was recorded for one log since the last flush.
struct Batch {
  std::string log_name;
  Bytes packets;
  std::string output;  ///< Lines for Output.txt.
};

/// Writes logs in DUNE's layout. Each batch becomes a whole member and is synced, so a power cut harms no earlier one.
/// What cannot be written waits in memory for the next call.
class LogWriter {
public:
  static constexpr std::size_t max_backlog_bytes = std::size_t{16} << 20;

  struct Outcome {
    std::string problem;           ///< Empty if all is on disk.
    std::string log_name;          ///< The last that was written to,
    std::uint64_t data_bytes = 0;  ///< and the size of its data file.
    std::uint64_t lost_bytes = 0;  ///< Dropped from a full backlog, since the start.
  };

  /// @param config_text goes into each log's Config.ini.
  LogWriter(std::filesystem::path root, Compression compression, std::string config_text)
      : root_{std::move(root)}, compression_{compression}, config_text_{std::move(config_text)} {}

  /// @param may_write false only adds to the backlog.
  Outcome write(std::vector<Batch> batches, bool may_write = true);

private:
  void prepare_folder(const std::filesystem::path& folder);
  void store(Batch& batch);

  std::filesystem::path root_;
  Compression compression_;
  std::string config_text_;
  Bytes packed_definitions_;
  std::deque<Batch> backlog_;  // With the packets compressed.
  Outcome outcome_;
};

}  // namespace lutra::logs
