#pragma once

#include <optional>
#include <string>

#include "base/random.hpp"
#include "runtime/device_port.hpp"
#include "world/scheduler.hpp"

namespace lutra::world {

/// What can be wrong with any device.
enum class Fault {
  none,
  unplugged,  ///< Its cable is out.
  silent,     ///< It still listens, but says nothing.
  garbled,    ///< What it says is corrupted, and there is noise between.
};

/// The base of the emulators on a serial line. They share no encoding code with the drivers, so a mistake in a driver
/// is not mirrored by its emulator.
class SerialDevice {
public:
  SerialDevice(Scheduler& scheduler, const Random& random) : scheduler_{scheduler}, random_{random} {}
  SerialDevice(const SerialDevice&) = delete;
  SerialDevice& operator=(const SerialDevice&) = delete;
  virtual ~SerialDevice() = default;

  /// Its baud rate; 0 suits any. At another rate, each end gets only garbage from the other.
  int baud = 0;

  void set_fault(Fault fault);

  /// Sends any text to the computer. Returns whether it reached the port as it was.
  bool say(std::string text);

  /// @name The computer's side
  /// @{
  void open(const LineEvents& events, const LineAddress& address);
  void close() { events_.reset(); }
  void write(std::string_view text);
  /// @}

protected:
  virtual void hear(char /*letter*/) {}
  virtual void on_plugged() {}

  bool is_plugged() const { return fault_ != Fault::unplugged; }

  /// Makes an NMEA sentence of `body`, with its start character, checksum and line end.
  static std::string nmea(char start, const std::string& body);

  /// Calls `action` at each multiple of `period_s` of true time, `latency` late.
  void repeat(double period_s, Duration latency, const std::function<void(double unix_time_s)>& action);

  Scheduler& scheduler_;
  Random random_;

  bool is_set_to_match_ = false;  ///< Its rate becomes that of the port, when that is first opened.

private:
  void babble();
  bool has_wrong_baud() const { return baud != 0 && port_baud_ != 0 && port_baud_ != baud; }

  Fault fault_ = Fault::none;
  std::optional<LineEvents> events_;
  std::string name_;
  int port_baud_ = 0;  // Zero behind TCP.
  bool is_babbling_ = false;
};

/// The first multiple of `period_s` that is clearly later than now, and the time until it.
std::pair<double, Duration> next_multiple(const Scheduler& scheduler, double period_s);

}  // namespace lutra::world
