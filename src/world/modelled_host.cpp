#include "world/modelled_host.hpp"

namespace lutra::world {

health::HostSample ModelledHost::sample(const std::filesystem::path& /*log_folder*/) {
  constexpr double memory_mib = 4096;
  constexpr double throttles_at_c = 80;
  constexpr unsigned throttled_bit = 4;
  const double used_s = to_seconds(process_time());
  health::HostSample host{.temperature_c = core_temperature_c,
                          .memory_used_mib = memory_share * memory_mib,
                          .memory_total_mib = memory_mib,
                          .throttling = core_temperature_c >= throttles_at_c ? throttled_bit : 0,
                          .free_disk_mib = static_cast<double>(disk.free_bytes) / (1 << 20),
                          .process_cpu_s = used_s};
  for (int core = 0; core < core_count(); ++core)
    host.cores.push_back({std::to_string(core), used_s / core_count(), to_seconds(executor_.now().time_since_epoch())});
  return host;
}

}  // namespace lutra::world
