#include "platform/linux_gauges.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <ctime>
#include <map>

#include <pthread.h>

#include "platform/descriptor.hpp"
#include "platform/linux_host.hpp"

namespace lutra::platform {
namespace {

using health::HostSample;

constexpr double bytes_per_mib = 1 << 20;
constexpr double sector_bytes = 512;
constexpr std::size_t max_parts = 64;
constexpr int samples_between_searches = 60;

std::string_view take_until(std::string_view& text, std::string_view ends) {
  text.remove_prefix(std::min(text.find_first_not_of(ends), text.size()));
  const std::string_view piece = text.substr(0, text.find_first_of(ends));
  text.remove_prefix(piece.size());
  return piece;
}

std::optional<double> whole_number(std::string_view text, int base = 10) {
  const std::string_view word = take_until(text, " \t\n");
  long long value = 0;
  if (std::from_chars(word.begin(), word.end(), value, base).ec != std::errc{}) return std::nullopt;
  return value;
}

// The numbers on a line. Any that are missing are zero.
template <std::size_t Count>
std::array<double, Count> numbers(std::string_view line) {
  std::array<double, Count> values{};
  for (double& value : values) value = whole_number(take_until(line, " ")).value_or(0);
  return values;
}

std::optional<double> number_after(std::string_view text, std::string_view label) {
  const std::size_t at = text.find(label);
  return at == std::string_view::npos ? std::nullopt : whole_number(text.substr(at + label.size()));
}

class LinuxGauges final : public Gauges {
public:
  explicit LinuxGauges(std::filesystem::path root) : root_{std::move(root)} {}

  HostSample sample(const std::filesystem::path& log_folder) override {
    if (samples_++ % samples_between_searches == 0) search();
    HostSample host;
    read_cores(host);
    read_memory(host);
    read_interfaces(host);
    read_disks(host);
    read_chips(host);
    read_process(host);
    if (const auto disk = LinuxHost{}.disk_space(log_folder))
      host.free_disk_mib = static_cast<double>(disk->free_bytes) / bytes_per_mib;
    return host;
  }

  std::function<Duration()> task_clock() override {
    clockid_t clock{};
    if (pthread_getcpuclockid(pthread_self(), &clock) != 0) return {};
    return [clock] {
      timespec time{};
      clock_gettime(clock, &time);
      return std::chrono::seconds{time.tv_sec} + Duration{time.tv_nsec};
    };
  }

private:
  // Files stay open, since finding one costs more than reading it. The text is valid until the next call.
  std::string_view read(std::string_view path) {
    auto file = files_.find(path);
    if (file == files_.end()) {
      const int number = ::open((root_ / path).c_str(), O_RDONLY | O_CLOEXEC);
      file = files_.emplace(path, number < 0 ? nullptr : std::make_unique<Descriptor>(number, path)).first;
    }
    const ssize_t size = file->second ? pread(file->second->get(), buffer_.data(), buffer_.size(), 0) : 0;
    return {buffer_.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0))};
  }

  // Looks for disks and drivers again, since they come and go.
  void search() {
    files_.clear();
    disks_.clear();
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator{root_ / "sys/block", error}) {
      if (disks_.size() < max_parts && std::filesystem::exists(entry.path() / "device", error))
        disks_.push_back(entry.path().filename());
    }
    std::ranges::sort(disks_);
  }

  void read_cores(HostSample& host) {
    static const auto ticks_per_s = static_cast<double>(sysconf(_SC_CLK_TCK));
    for (std::string_view text = read("proc/stat"); text.starts_with("cpu") || text.starts_with("\ncpu");) {
      std::string_view line = take_until(text, "\n");
      const std::string_view number = take_until(line, " ").substr(3);
      const auto [user, nice, system, idle, waiting, interrupts, soft_interrupts, stolen] = numbers<8>(line);
      const double busy = user + nice + system + interrupts + soft_interrupts + stolen;
      if (!number.empty() && host.cores.size() < max_parts)
        host.cores.push_back({std::string{number}, busy / ticks_per_s, (busy + idle + waiting) / ticks_per_s});
    }
  }

  void read_memory(HostSample& host) {
    const std::string_view text = read("proc/meminfo");
    const auto total_kib = number_after(text, "MemTotal:");
    const auto available_kib = number_after(text, "MemAvailable:");
    if (!total_kib || !available_kib) return;
    host.memory_total_mib = *total_kib / 1024;
    host.memory_used_mib = (*total_kib - *available_kib) / 1024;
  }

  void read_interfaces(HostSample& host) {
    for (std::string_view text = read("proc/net/dev"); !text.empty() && host.interfaces.size() < max_parts;) {
      const std::string_view line = take_until(text, "\n");
      const std::size_t colon = line.find(':');
      if (colon == std::string_view::npos) continue;
      const auto counts = numbers<12>(line.substr(colon + 1));
      if (counts[0] + counts[8] == 0) continue;
      host.interfaces.push_back({std::string{trim(line.substr(0, colon))}, counts[0], counts[8],
                                 counts[2] + counts[3] + counts[10] + counts[11]});
    }
  }

  void read_disks(HostSample& host) {
    for (const std::string& name : disks_) {
      const std::string_view line = read("sys/block/" + name + "/stat");
      if (line.empty()) continue;
      const auto counts = numbers<10>(line);
      host.disks.push_back({name, counts[2] * sector_bytes, counts[6] * sector_bytes, counts[9] / 1000});
    }
  }

  void read_chips(HostSample& host) {
    if (const auto millidegrees = whole_number(read("sys/class/thermal/thermal_zone0/temp")))
      host.temperature_c = *millidegrees / 1000;
    if (const auto bits = whole_number(read("sys/devices/platform/soc/soc:firmware/get_throttled"), 16))
      host.throttling = static_cast<unsigned>(*bits);
    // AMD's driver, and then the Jetson's, which counts in thousandths.
    host.gpu_percent = whole_number(read("sys/class/drm/card0/device/gpu_busy_percent"));
    if (const auto load = whole_number(read("sys/devices/gpu.0/load"))) host.gpu_percent = *load / 10;
  }

  void read_process(HostSample& host) {
    static const auto page_bytes = static_cast<double>(sysconf(_SC_PAGESIZE));
    host.process_cpu_s = to_seconds(LinuxHost{}.process_time());
    if (const std::string_view line = read("proc/self/statm"); !line.empty())
      host.process_memory_mib = numbers<2>(line)[1] * page_bytes / bytes_per_mib;
    const std::string_view text = read("proc/self/io");
    host.process_read_bytes = number_after(text, "\nread_bytes:");
    host.process_written_bytes = number_after(text, "\nwrite_bytes:");
  }

  std::filesystem::path root_;
  std::map<std::string, std::unique_ptr<Descriptor>, std::less<>> files_;
  Names disks_;
  std::vector<char> buffer_ = std::vector<char>(16384);
  std::uint64_t samples_ = 0;
};

}  // namespace

std::shared_ptr<Gauges> make_linux_gauges(const std::filesystem::path& root) {
  return std::make_shared<LinuxGauges>(root);
}

}  // namespace lutra::platform
