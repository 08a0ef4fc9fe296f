#pragma once

#include <array>
#include <deque>

#include "world/air.hpp"

namespace lutra::world {

/// An nRF24L01+ as its SPI port and CE pin show it. It has no payloads in acknowledgements, and no carrier detector.
class Nrf24Chip {
public:
  Nrf24Chip(Scheduler& scheduler, Transceiver& transceiver) : scheduler_{scheduler}, transceiver_{transceiver} {
    set_defaults();
  }

  /// If false, every bit that is read is 1.
  bool is_present = true;

  /// Resets it as at power-on.
  void reset();

  Bytes transfer(ByteView in);
  void set_enable(bool is_high);

  /// How often it was asked for what the data sheet forbids. It ignores such commands.
  int misuses() const { return misuses_; }

private:
  struct Outgoing {
    Bytes payload;
    bool wants_ack;
  };

  void set_defaults();
  std::uint8_t status() const;
  bool has(int address, int bits) const { return (registers_.at(address).front() & bits) != 0; }
  std::uint64_t address_in(int address) const;
  Bytes answer(std::uint8_t command, ByteView data);
  void write(int address, ByteView data);
  bool take(int pipe, const Bytes& payload);
  void follow_state();
  void send();

  Scheduler& scheduler_;
  Transceiver& transceiver_;
  std::array<Bytes, 32> registers_;
  std::deque<std::pair<int, Bytes>> incoming_;
  std::deque<Outgoing> outgoing_;
  bool is_enabled_ = false;
  Duration ready_at_{};
  int misuses_ = 0;
};

}  // namespace lutra::world
