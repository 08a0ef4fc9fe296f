#pragma once

#include <memory>

#include "runtime/device_port.hpp"

namespace lutra::platform {

class IoThread;

/// The kernel's serial ports, SocketCAN, GPIO, SPI, PPS and watchdog. It must outlive all that it opens.
class LinuxDevices final : public Devices {
public:
  LinuxDevices();
  ~LinuxDevices() override;

  std::unique_ptr<Line> open_line(const LineAddress& address, LineEvents events) override;
  std::unique_ptr<CanBus> open_can(const std::string& interface, int bit_rate, Callback<CanFrame> received) override;
  std::unique_ptr<GpioLine> open_gpio(const std::string& chip, int line, bool is_output) override;
  std::unique_ptr<SpiDevice> open_spi(const std::string& path, int clock_hz) override;
  std::unique_ptr<Opened> open_pps(const std::string& path, Callback<double> pulse,
                                   Callback<std::string> lost) override;
  std::unique_ptr<WatchdogDevice> open_watchdog(const std::string& path, int timeout_s) override;

private:
  std::unique_ptr<IoThread> io_;
};

/// This computer's own clock and processes.
class LinuxSystemControl final : public SystemControl {
public:
  void step_clock(double seconds) override;
  void trim_clock(double rate_ppm) override;
  void run(const Names& words) override;
  void power_off(const Names& words) override { run(words); }
};

}  // namespace lutra::platform
