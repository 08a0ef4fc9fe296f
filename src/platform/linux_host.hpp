#pragma once

#include "runtime/host_port.hpp"

namespace lutra::platform {

/// The figures of the computer that this runs on.
class LinuxHost final : public Host {
public:
  int core_count() override;
  Duration process_time() override;
  Duration task_time() override;
  std::optional<DiskSpace> disk_space(const std::filesystem::path& folder) override;
  std::optional<double> temperature_c(const std::filesystem::path& zone) override;
  Bytes secure_random(std::size_t count) override;
};

}  // namespace lutra::platform
