#include "imc/crc.hpp"

#include <array>

namespace lutra::imc {
namespace {

constexpr std::size_t widest_slice = 16;

// tables[n][b] is the checksum of byte b followed by n zeros, so a slice's look-ups do not wait for each other.
constexpr auto tables = [] {
  std::array<std::array<std::uint16_t, 256>, widest_slice> result{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    unsigned crc = byte;
    for (auto& table : result) {
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
      table[byte] = static_cast<std::uint16_t>(crc);
    }
  }
  return result;
}();

template <std::size_t width>
inline unsigned add_slice(unsigned crc, const std::uint8_t*& at) {
  unsigned sum = 0;
#pragma GCC unroll 16
  for (std::size_t i = 2; i < width; ++i) sum ^= tables[width - 1 - i][at[i]];
  sum ^= tables[width - 1][(crc ^ at[0]) & 0xFF] ^ tables[width - 2][((crc >> 8) ^ at[1]) & 0xFF];
  at += width;
  return sum;
}

}  // namespace

std::uint16_t crc16(ByteView bytes) {
  const std::uint8_t* at = bytes.data();
  const std::size_t size = bytes.size();
  unsigned crc = 0;
  for (std::size_t slices = size / widest_slice; slices > 0; --slices) crc = add_slice<widest_slice>(crc, at);
  if ((size & 8) != 0) crc = add_slice<8>(crc, at);
  if ((size & 4) != 0) crc = add_slice<4>(crc, at);
  if ((size & 2) != 0) crc = add_slice<2>(crc, at);
  if ((size & 1) != 0) crc = (crc >> 8) ^ tables[0][(crc ^ *at) & 0xFF];
  return static_cast<std::uint16_t>(crc);
}

}  // namespace lutra::imc
