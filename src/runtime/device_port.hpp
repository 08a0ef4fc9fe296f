#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/bytes.hpp"
#include "base/can_frame.hpp"
#include "base/text.hpp"
#include "base/time.hpp"
#include "runtime/callback.hpp"

namespace lutra {

/// The address of a serial or TCP device.
struct LineAddress {
  /// The kind of device. Only a simulation uses it, to choose the emulator.
  enum class Kind { gnss, hydrophone, ais, range };

  Kind kind = Kind::gnss;
  std::string path;  ///< A serial port, or the host if there is a `tcp_port`.
  int baud = 0;
  int tcp_port = 0;

  std::string text() const { return tcp_port != 0 ? "tcp://" + path + ":" + std::to_string(tcp_port) : path; }
};

/// Anything open. Destroying it closes it; events that were already on their way may still come.
class Opened {
public:
  virtual ~Opened() = default;
};

struct LineEvents {
  Callback<> opened;
  Callback<Bytes> received;
  Callback<std::string> lost;  ///< It could not be opened, or has gone. Nothing comes after it.
};

class Line : public Opened {
public:
  /// Never waits. What the line cannot take now is dropped, as a wire would.
  virtual void write(std::string_view text) = 0;
};

class CanBus : public Opened {
public:
  enum class Sent { yes, queue_full, interface_down };
  virtual Sent send(const CanFrame& frame) = 0;

  /// Whether the controller has left the bus after too many errors.
  virtual bool is_bus_off() = 0;

  /// Brings it back. False if that is not allowed or not possible.
  virtual bool restart() = 0;
};

class GpioLine : public Opened {
public:
  virtual void set(bool is_high) = 0;
  virtual bool get() = 0;
};

class SpiDevice : public Opened {
public:
  /// One transaction in mode 0. As many bytes come back as go out.
  virtual Bytes transfer(ByteView out) = 0;
};

/// Closing it without disarm() leaves it running.
class WatchdogDevice : public Opened {
public:
  virtual void feed() = 0;
  virtual void disarm() = 0;
};

/// The boat's hardware. Apart from open_line(), every call, also on what is opened, throws Error in plain words.
class Devices {
public:
  static constexpr std::string_view port_name = "devices";
  virtual ~Devices() = default;

  virtual std::unique_ptr<Line> open_line(const LineAddress& address, LineEvents events) = 0;

  /// @param bit_rate 0 leaves the interface as it is found.
  virtual std::unique_ptr<CanBus> open_can(const std::string& interface, int bit_rate, Callback<CanFrame> received) = 0;

  /// An output starts low.
  virtual std::unique_ptr<GpioLine> open_gpio(const std::string& chip, int line, bool is_output) = 0;

  virtual std::unique_ptr<SpiDevice> open_spi(const std::string& path, int clock_hz) = 0;

  /// @param path a /dev/ppsN, or a serial port with the pulse on its DCD pin.
  /// @param pulse gets the wall time of each edge, as the kernel stamped it.
  virtual std::unique_ptr<Opened> open_pps(const std::string& path, Callback<double> pulse,
                                           Callback<std::string> lost) = 0;

  virtual std::unique_ptr<WatchdogDevice> open_watchdog(const std::string& path, int timeout_s) = 0;
};

/// What changes the computer itself. Every call throws Error if it is refused.
class SystemControl {
public:
  static constexpr std::string_view port_name = "system control";
  virtual ~SystemControl() = default;

  virtual void step_clock(double seconds) = 0;

  /// Makes the clock run that much faster than its crystal.
  virtual void trim_clock(double rate_ppm) = 0;

  /// Runs a program without a shell and waits for it, at most 30 s: offload it.
  virtual void run(const Names& words) = 0;

  /// As run(), for the program that shuts the computer down.
  virtual void power_off(const Names& words) = 0;
};

}  // namespace lutra
