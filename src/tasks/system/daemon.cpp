#include <deque>
#include <numeric>

#include "base/version.hpp"
#include "imc/msg/cpu_usage.hpp"
#include "imc/msg/entity_list.hpp"
#include "imc/msg/heartbeat.hpp"
#include "imc/msg/storage_usage.hpp"
#include "imc/msg/version_info.hpp"
#include "runtime/host_port.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class Daemon final : public Task {
public:
  explicit Daemon(Context& context) : Task{context} {
    subscribe<imc::EntityList>([this](const imc::EntityList& list, const imc::Message& query) {
      if (list.op == imc::EntityList::Op::query) reply(query.header, imc::EntityList{.list = entities().as_tuples()});
    });
    subscribe<imc::VersionInfo>([this](const imc::VersionInfo& info, const imc::Message& query) {
      if (info.op == imc::VersionInfo::Op::query)
        reply(query.header, imc::VersionInfo{.version = std::string{version()}, .description = "Lutra"});
    });
    every(1s, [this] {
      publish(imc::Heartbeat{});
      report_processor();
    });
    every(10s, [this] { report_disk(); });
  }

  void on_start() override {
    log_info("Lutra {} runs {} ({})", version(), vessel().name, join(vessel().profiles));
    counted_ = {now(), port<Host>().process_time()};
    report_disk();
  }

private:
  void report_processor() {
    const auto [then, used] = std::exchange(counted_, {now(), port<Host>().process_time()});
    const double available_s = std::max(to_seconds(now() - then), 1.0) * port<Host>().core_count();
    recent_percent_.push_back(100 * to_seconds(counted_.second - used) / available_s);
    if (std::ssize(recent_percent_) > samples_) recent_percent_.pop_front();
    publish(imc::CpuUsage{static_cast<std::uint8_t>(std::min(std::round(recent_percent_.back()), 100.0))});

    const double mean_percent = std::accumulate(recent_percent_.begin(), recent_percent_.end(), 0.0) / samples_;
    mean_percent > max_percent_ ? report_fault("using {:.0f} % of the processor", mean_percent) : report_ok();
  }

  void report_disk() {
    const auto disk = port<Host>().disk_space(vessel().log_folder);
    if (!disk || disk->total_bytes == 0) return;
    publish(imc::StorageUsage{static_cast<std::uint32_t>(disk->total_bytes >> 20),
                              static_cast<std::uint8_t>(100 - 100 * disk->free_bytes / disk->total_bytes)});
  }

  Parameter<double> max_percent_{this,
                                 "CPU Usage - Maximum",
                                 {.initial = 65,
                                  .unit = "%",
                                  .about = "A higher mean use of all cores is a fault",
                                  .min = 0,
                                  .lookup = Lookup::general}};
  Parameter<int> samples_{
      this,
      "CPU Usage - Moving Average Samples",
      {.initial = 10, .unit = "s", .about = "Length of that mean", .min = 1, .max = 3600, .lookup = Lookup::general}};
  std::pair<Instant, Duration> counted_;
  std::deque<double> recent_percent_;
};
LUTRA_TASK(
    Daemon, "Daemon",
    "Always runs. Sends the heartbeat and the use of processor and disk, and answers EntityList and VersionInfo.");

}  // namespace
}  // namespace lutra
