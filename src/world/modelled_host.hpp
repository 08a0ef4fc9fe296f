#pragma once

#include "base/random.hpp"
#include "runtime/executor.hpp"
#include "runtime/host_port.hpp"
#include "runtime/monitoring_ports.hpp"

namespace lutra::world {

/// A simulated computer's load, disk, temperature and memory. A scenario or a test sets the public members.
class ModelledHost final : public Host, public Gauges {
public:
  ModelledHost(const Executor& executor, const Random& random) : executor_{executor}, random_{random} {}

  double busy_share = 0.02;  ///< Of all cores.
  DiskSpace disk{std::uint64_t{32} << 30, std::uint64_t{24} << 30};
  std::optional<double> core_temperature_c = 45;
  double memory_share = 0.15;

  int core_count() override { return 4; }

  Duration process_time() override {
    const Instant now = executor_.now();
    used_ += from_seconds(to_seconds(now - counted_until_) * busy_share * core_count());
    counted_until_ = now;
    return used_;
  }

  Duration task_time() override { return {}; }
  std::optional<DiskSpace> disk_space(const std::filesystem::path& /*folder*/) override { return disk; }
  std::optional<double> temperature_c(const std::filesystem::path& /*zone*/) override { return core_temperature_c; }

  health::HostSample sample(const std::filesystem::path& log_folder) override;
  std::function<Duration()> task_clock() override {
    return [] { return Duration{}; };
  }

  Bytes secure_random(std::size_t count) override {
    Bytes bytes(count);
    for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random_.next());
    return bytes;
  }

private:
  const Executor& executor_;
  Random random_;
  Instant counted_until_;
  Duration used_{};
};

}  // namespace lutra::world
