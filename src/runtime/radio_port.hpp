#pragma once

#include "runtime/device_port.hpp"

namespace lutra {

struct RadioEvents {
  Callback<Bytes> received;
  Callback<bool, int> sent;  ///< Whether it was acknowledged, and how many times it was on the air.
};

/// A radio for frames of up to 32 bytes. A frame for one node is acknowledged, and tried a few times.
class Radio : public Opened {
public:
  static constexpr std::uint16_t everyone = 0xFFFF;

  /// One at a time: wait for `sent`.
  virtual void send(std::uint16_t to, ByteView frame) = 0;
};

/// The simulator's radio medium, reached directly and not through an emulated chip.
class SimulatedAir {
public:
  static constexpr std::string_view port_name = "simulated air";
  virtual ~SimulatedAir() = default;

  virtual std::unique_ptr<Radio> open_radio(std::uint16_t address, int channel, RadioEvents events) = 0;
};

}  // namespace lutra
