#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>

#include "imc/frame.hpp"

namespace lutra::scenario {

/// What tells one detection from all others.
struct DetectionKey {
  std::int64_t stamp_ms = 0;
  std::uint32_t tag = 0;
  imc::SystemId source = imc::no_system;

  friend auto operator<=>(const DetectionKey&, const DetectionKey&) = default;
};

/// The detections that lie on one simulated computer's disk. Damaged files give what can be read of them.
class StoredDetections {
public:
  StoredDetections(std::filesystem::path log_folder, std::filesystem::path db_folder)
      : log_folder_{std::move(log_folder)}, db_folder_{std::move(db_folder)} {}

  /// Reads what the logs have gained since the last call.
  void read_logs();

  void read_spool();

  bool has(const DetectionKey& key) const { return found_.contains(key); }

private:
  void read_log(const std::filesystem::path& file);
  void take(const imc::Message& message);

  std::filesystem::path log_folder_;
  std::filesystem::path db_folder_;
  std::map<std::filesystem::path, std::uint64_t> read_bytes_;
  std::set<DetectionKey> found_;
};

}  // namespace lutra::scenario
