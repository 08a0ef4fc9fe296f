#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "base/bytes.hpp"
#include "base/time.hpp"

namespace lutra::devices {

/// Works an nRF24L01+ through its registers, at 250 kbit/s with frames of any length up to 32 bytes. Every call throws
/// Error if the chip does not answer as it should.
class Nrf24 {
public:
  static constexpr std::uint16_t everyone = 0xFFFF;

  /// From configure() until it may listen or send.
  static constexpr Duration power_up_time = 5ms;

  struct Wires {
    std::function<Bytes(ByteView)> transfer;  ///< One SPI transaction.
    std::function<void(bool)> enable;         ///< The CE pin.
  };

  struct Settings {
    std::uint16_t address = 0;
    int channel = 76;
    int power_dbm = 0;  ///< 0, -6, -12 or -18.
  };

  struct Outcome {
    bool is_acknowledged = false;
    int tries = 1;
  };

  struct Events {
    std::vector<Bytes> frames;
    std::optional<Outcome> outcome;  ///< Of the frame that was being sent. It then listens again.
  };

  Nrf24(Wires wires, const Settings& settings) : wires_{std::move(wires)}, settings_{settings} {}

  void configure();

  /// Throws if the chip has lost its settings, which a dip in its supply causes silently.
  void check();

  void listen();

  /// @param retry_step 1 to 15: it waits that many quarters of a millisecond, and one more, between its tries.
  void send(std::uint16_t to, ByteView frame, int retry_step);
  bool is_sending() const { return sending_to_.has_value(); }

  Events poll();
  void power_down();

private:
  std::uint8_t command(std::uint8_t code, ByteView data = {}) const;
  Bytes fetch(std::uint8_t code, std::size_t count) const;
  void write(std::uint8_t address, ByteView value) const;
  void write(std::uint8_t address, int value) const;
  std::uint8_t read(std::uint8_t address) const { return fetch(address, 1).front(); }

  Wires wires_;
  Settings settings_;
  std::optional<std::uint16_t> sending_to_;
};

}  // namespace lutra::devices
