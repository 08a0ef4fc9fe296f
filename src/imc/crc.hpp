#pragma once

#include <cstdint>

#include "base/bytes.hpp"

namespace lutra::imc {

/// CRC-16/ARC, the checksum at the end of each packet.
std::uint16_t crc16(ByteView bytes);

}  // namespace lutra::imc
