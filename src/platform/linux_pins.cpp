// The pulse per second and the watchdog.

#include <filesystem>
#include <thread>
#include <utility>

#include <linux/watchdog.h>
#include <sys/timepps.h>

#include "base/text_file.hpp"
#include "platform/descriptor.hpp"
#include "platform/linux_devices.hpp"

namespace lutra::platform {
namespace {

// Makes a serial port's DCD pin a PPS source for as long as `port` is open, and returns that source's device.
std::string attach_to_serial_port(const Descriptor& port, const std::string& path) {
  constexpr int pps_discipline = 18;
  if (ioctl(port.get(), TIOCSETD, &pps_discipline) != 0)
    throw_errno("cannot take pulses from " + path + " (it needs the module pps-ldisc)");
  std::error_code ignored;
  for (const auto& source : std::filesystem::directory_iterator{"/sys/class/pps", ignored}) {
    if (trim(read_file(source.path() / "path")) == std::filesystem::canonical(path, ignored).string())
      return "/dev/" + source.path().filename().string();
  }
  throw Error{"the kernel made no pulse source of {}", path};
}

// The PPS API only offers a call that waits, so each source has a thread.
class PulseSource final : public Opened {
public:
  PulseSource(const std::string& path, Callback<double> pulse, Callback<std::string> lost)
      : given_{Descriptor::open(path, O_RDWR | O_NONBLOCK)} {
    if (isatty(given_.get()) != 0) attached_.emplace(Descriptor::open(attach_to_serial_port(given_, path), O_RDWR));
    pps_params_t parameters{};
    if (time_pps_create(attached_ ? attached_->get() : given_.get(), &handle_) != 0 ||
        time_pps_getparams(handle_, &parameters) != 0) {
      throw Error{"{} is no source of pulses", path};
    }
    if ((parameters.mode & PPS_CAPTUREASSERT) == 0) {
      parameters.mode |= PPS_CAPTUREASSERT;
      if (time_pps_setparams(handle_, &parameters) != 0) throw_errno("cannot capture the pulses of " + path);
    }
    thread_ = std::jthread{[this, path, pulse = std::move(pulse), lost = std::move(lost)](const std::stop_token& stop) {
      if (!follow(stop, pulse)) lost.answer(path + " has gone");
    }};
  }

private:
  bool follow(const std::stop_token& stop, const Callback<double>& pulse) const {
    pthread_setname_np(pthread_self(), "Pulses");
    constexpr timespec at_once{};
    constexpr timespec patience{0, 200'000'000};
    pps_info_t last{};
    time_pps_fetch(handle_, PPS_TSFMT_TSPEC, &last, &at_once);
    while (!stop.stop_requested()) {
      pps_info_t info{};
      // An edge between two waits wakes neither, so the last one is also asked for after a time-out.
      if (time_pps_fetch(handle_, PPS_TSFMT_TSPEC, &info, &patience) != 0 &&
          time_pps_fetch(handle_, PPS_TSFMT_TSPEC, &info, &at_once) != 0)
        return false;
      if (info.assert_sequence == std::exchange(last, info).assert_sequence) continue;
      pulse.offer(static_cast<double>(info.assert_timestamp.tv_sec) +
                  1e-9 * static_cast<double>(info.assert_timestamp.tv_nsec));
    }
    return true;
  }

  Descriptor given_;
  std::optional<Descriptor> attached_;
  pps_handle_t handle_{};
  std::jthread thread_;
};

class LinuxWatchdog final : public WatchdogDevice {
public:
  LinuxWatchdog(const std::string& path, int timeout_s) : path_{path}, device_{Descriptor::open(path, O_WRONLY)} {
    watchdog_info identity{};
    if (ioctl(device_.get(), WDIOC_GETSUPPORT, &identity) != 0) throw Error{"{} is not a watchdog", path};
    if (int granted_s = timeout_s; ioctl(device_.get(), WDIOC_SETTIMEOUT, &granted_s) != 0) {
      // Opening the watchdog has armed it, and nobody would feed it. The letter V disarms it.
      write_letter('V');
      throw Error{"{} takes no time-out of {} s", path, timeout_s};
    }
  }

  void feed() override { write_letter('\0'); }
  void disarm() override { write_letter('V'); }

private:
  void write_letter(char letter) const {
    if (write(device_.get(), &letter, 1) != 1) throw_errno("cannot write to " + path_);
  }

  std::string path_;
  Descriptor device_;
};

}  // namespace

std::unique_ptr<Opened> LinuxDevices::open_pps(const std::string& path, Callback<double> pulse,
                                               Callback<std::string> lost) {
  return std::make_unique<PulseSource>(path, std::move(pulse), std::move(lost));
}

std::unique_ptr<WatchdogDevice> LinuxDevices::open_watchdog(const std::string& path, int timeout_s) {
  return std::make_unique<LinuxWatchdog>(path, timeout_s);
}

}  // namespace lutra::platform
