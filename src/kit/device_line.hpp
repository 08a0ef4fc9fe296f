#pragma once

#include <list>

#include "devices/baud_search.hpp"
#include "devices/decoder.hpp"
#include "runtime/device_port.hpp"
#include "runtime/dialogue.hpp"

namespace lutra::kit {

/// Reads "/dev/ttyUSB0", "uart:///dev/ttyUSB0:4800" or "tcp://host:port". @throws InputError
LineAddress parse_line_address(std::string_view text, LineAddress::Kind kind, int baud);

/// Expands `\r` and `\n`, as DUNE's drivers do in their keys.
std::string expand_escapes(std::string_view text);

/// The keys `Initialization String N - Command` and `- Reply`.
class InitialisationKeys {
public:
  InitialisationKeys(Task* task, void (*check)(const std::string&) = nullptr);

  /// One without a reply is followed by a pause.
  std::vector<Dialogue::Exchange> exchanges(Duration timeout) const;

private:
  std::list<Parameter<std::string>> keys_;
};

/// A serial or TCP line to a device that may be absent, unplugged, silent or babbling. It declares the keys, opens
/// and reopens, and knows what is wrong in plain words. Declare it as a member of the driver.
class DeviceLine {
public:
  struct Setup {
    LineAddress::Kind kind;
    std::string path;
    int baud = 0;
    std::function<void()> on_opened;
    std::function<void(std::string_view text)> on_received;
    std::function<void()> on_change;  ///< trouble() may have changed.

    /// If given, it is called in place of Devices::open_line().
    std::function<std::unique_ptr<Line>(const LineAddress&, LineEvents)> open_line{};

    /// Rates to try in turn on a serial port, one at each time-out, if the device is not heard at that of the keys.
    std::vector<int> other_bauds{};
  };

  DeviceLine(Task* task, Setup setup);

  /// For on_start().
  /// @param timeout after this long without a valid sentence, the line is in trouble and is opened again. Zero means
  /// never.
  /// @param address if given, it is used in place of the keys.
  void start(Duration timeout, std::optional<LineAddress> address = {});

  void write(std::string_view text);
  bool is_open() const { return is_open_; }
  std::string name() const { return address_.text(); }

  /// The rate that the line has now, and the one that the keys give. Both are zero for TCP.
  int baud() const { return address_.baud; }
  int configured_baud() const { return configured_baud_; }

  /// Opens the line again at the keys' rate, and searches from there.
  void reset_baud();

  /// The callbacks for a decoder. They tell the line what was valid and what was noise, and pass readings to `reading`.
  devices::Heard judge(std::function<void(imc::Any, double)> reading);

  /// Whether the device has sent a valid sentence since the line was opened.
  bool has_spoken() const { return has_spoken_; }
  std::optional<std::string> trouble() const { return trouble_; }

  /// Call it when the device has shown that it works in another way than by a sentence.
  void note_valid_input();

private:
  void open();
  void lose(const std::string& why);
  void note_noise(std::size_t byte_count);
  void check_silence();
  void try_next_baud();
  void set_trouble(std::optional<std::string> trouble);

  Task& task_;
  Setup setup_;
  Parameter<std::string> path_;
  Parameter<int> baud_;
  Parameter<std::string> uri_;
  Parameter<Names> power_channels_;
  LineAddress address_;
  int configured_baud_ = 0;
  devices::BaudSearch search_;
  Duration timeout_{};
  std::unique_ptr<Line> line_;
  int openings_ = 0;
  bool is_open_ = false;
  bool has_spoken_ = false;
  bool was_lost_ = false;
  Instant valid_at_;
  std::size_t noise_bytes_ = 0;
  Instant noise_at_;
  TimerId timer_{};
  std::optional<std::string> trouble_;
};

}  // namespace lutra::kit
