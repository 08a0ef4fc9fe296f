#include "platform/linux_host.hpp"

#include <ctime>
#include <thread>

#include <sys/random.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/text_file.hpp"

namespace lutra::platform {
namespace {

Duration read_clock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return std::chrono::seconds{time.tv_sec} + Duration{time.tv_nsec};
}

}  // namespace

int LinuxHost::core_count() {
  static const int count = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  return count;
}

Duration LinuxHost::process_time() { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }

Duration LinuxHost::task_time() { return read_clock(CLOCK_THREAD_CPUTIME_ID); }

std::optional<DiskSpace> LinuxHost::disk_space(const std::filesystem::path& folder) {
  std::error_code error;
  for (auto path = std::filesystem::absolute(folder, error);; path = path.parent_path()) {
    const auto space = std::filesystem::space(path, error);
    if (!error) return DiskSpace{space.capacity, space.available};
    if (!path.has_relative_path()) return std::nullopt;
  }
}

std::optional<double> LinuxHost::temperature_c(const std::filesystem::path& zone) {
  try {
    if (const auto millidegrees = to_number(read_file(zone, 64))) return *millidegrees / 1000;
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Bytes LinuxHost::secure_random(std::size_t count) {
  Bytes bytes(count);
  for (std::size_t done = 0; done < count;) {
    const ssize_t got = getrandom(bytes.data() + done, count - done, 0);
    if (got < 0 && errno != EINTR) throw Error{"the kernel gives no random bytes"};
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  return bytes;
}

}  // namespace lutra::platform
