#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

#include "base/bytes.hpp"
#include "base/time.hpp"

namespace lutra {

struct DiskSpace {
  std::uint64_t total_bytes = 0;
  std::uint64_t free_bytes = 0;
};

/// The computer's own figures. A simulation models them, since real ones would make runs of the same seed differ.
class Host {
public:
  static constexpr std::string_view port_name = "host";
  virtual ~Host() = default;

  virtual int core_count() = 0;

  /// Processor time used so far by the whole program.
  virtual Duration process_time() = 0;

  /// Processor time used so far by the calling task.
  virtual Duration task_time() = 0;

  /// Of the disk that holds, or would hold, `folder`.
  virtual std::optional<DiskSpace> disk_space(const std::filesystem::path& folder) = 0;

  /// Reads a kernel thermal zone.
  virtual std::optional<double> temperature_c(const std::filesystem::path& zone) = 0;

  /// Fit for keys and nonces.
  virtual Bytes secure_random(std::size_t count) = 0;
};

}  // namespace lutra
