#pragma once

#include <array>
#include <cstdint>

namespace lutra {

/// A classic CAN data frame with a 29-bit id.
struct CanFrame {
  std::uint32_t id = 0;
  std::uint8_t size = 0;
  std::array<std::uint8_t, 8> data{};

  friend bool operator==(const CanFrame&, const CanFrame&) = default;
};

}  // namespace lutra
