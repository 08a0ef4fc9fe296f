#pragma once

#include <map>

#include "world/emulators/serial_device.hpp"

namespace lutra::world {

/// A Thelma Biotel receiver with a drifting clock. Its cable also powers it.
///
/// | `firmware` | Enters command mode by | Pulse input and `UT=` | `(+)` sets the milliseconds to |
/// |---|---|---|---|
/// | 1.0.1 | `LIVECM` | no | 500 |
/// | 1.0.2 | `TBRC` | no | 500 |
/// | 1.0.6 | `LIVECM` | yes | 0 |
/// | TBR700RT | nothing that is known | no | 0 |
///
/// The first two follow CoreMarine's parser for the TB Live, and the others NTNU's drivers.
class Hydrophone final : public SerialDevice {
public:
  static constexpr Duration power_up_time = 5s;

  /// A tag's code reaching the receiver.
  struct Ping {
    std::uint32_t tag = 0;
    std::optional<int> data;
    std::string protocol = "S256";
    Duration code_time = 3s;  ///< The sentence leaves when the whole code has been heard.
    int snr_db = 24;
    std::optional<int> frequency_khz;  ///< By default, that of the receiver's first channel.

    /// Called when the code has ended. It may change what was heard, and returns false if nothing was decoded.
    std::function<bool(Ping&)> decode;
    std::function<void()> on_delivered;
  };

  /// A detection that reached the computer's port whole.
  struct Delivered {
    std::uint32_t tag = 0;
    double true_time_s = 0;
    std::int64_t stamp_ms = 0;
  };

  Hydrophone(Scheduler& scheduler, const Random& random) : SerialDevice{scheduler, random} { baud = 115200; }

  std::uint32_t serial_number = 1000042;
  std::string firmware = "1.0.6";
  double drift_ppm = 20;
  std::optional<double> sync_offset_s;  ///< What "(+)" adds to its clock, if not as its firmware does.
  double water_c = 10;
  std::function<void(const Delivered&)> on_delivered;

  /// It powers up with its clock at zero.
  void start();

  void hear_ping(const Ping& ping);

  /// One sample of the noise at the receiver, in dB over that of a calm sea. Its next sensor sentence gives the mean
  /// and the peak of the samples.
  void hear_noise(double noise_db);

  /// Whether its settings `FC` (frequency) and `LM` (listening mode) let it hear such a tag.
  bool listens_for(std::string_view protocol, int frequency_khz) const;

  /// A pulse per second reaches its cable.
  void pulse();

  /// What `LI`, `FC` and `LM` are set to.
  const std::map<std::string, std::string>& settings() const { return settings_; }
  bool is_in_command_mode() const { return is_in_command_mode_; }

private:
  struct Noise {
    double sum_db = 0;
    double peak_db = 0;
    int samples = 0;
  };

  void on_plugged() override;
  void hear(char letter) override;
  bool is_ready() const { return is_plugged() && scheduler_.elapsed() >= powered_at_ + power_up_time; }
  bool has_pulse_input() const { return firmware == "1.0.6"; }
  double clock_s() const;
  void set_clock(double time_s);
  void obey(const std::string& command);
  void obey_in_command_mode(const std::string& command);
  void set_clock_by_tens(const std::string& digits);
  bool send_sentence(const std::string& fields);

  Duration powered_at_{};
  double set_to_s_ = 0;
  Duration set_at_{};
  bool is_in_command_mode_ = false;
  std::string command_;
  Duration last_letter_at_ = -1s;
  Duration sync_mark_at_{};
  int counter_ = 0;
  Noise noise_;
  std::map<std::string, std::string> settings_{{"LI", "00"}, {"FC", "69"}, {"LM", "01"}};
};

}  // namespace lutra::world
