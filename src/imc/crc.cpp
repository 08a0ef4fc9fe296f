#include "imc/crc.hpp"

#include <array>

#include "imc/wire.hpp"

namespace lutra::imc {
namespace {

constexpr std::size_t word_bytes = 8;

// tables[n][b] is the checksum of byte b followed by n zeros, so a word's look-ups do not wait for each other.
constexpr auto tables = [] {
  std::array<std::array<std::uint16_t, 256>, word_bytes> result{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    unsigned crc = byte;
    for (auto& table : result) {
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
      table[byte] = static_cast<std::uint16_t>(crc);
    }
  }
  return result;
}();

unsigned crc_of_word(std::uint64_t word) {
  unsigned crc = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < word_bytes; ++i) crc ^= tables[word_bytes - 1 - i][(word >> 8 * i) & 0xFF];
  return crc;
}

// Modulo x^15 + x + 1, a word that moves up by x^64 is multiplied by x^8 + x^4. The lowest bit is the highest power.
std::uint64_t moved_up(std::uint64_t word) {
  word ^= (word ^ word << 4) << 56;  // What the product would push out.
  return (word ^ word >> 4) >> 4;
}

}  // namespace

// The polynomial is (x + 1)(x^15 + x + 1). Shifts fold the bytes into one word with the same remainder by the second
// factor, and their parity is the remainder by the first.
std::uint16_t crc16(ByteView bytes) {
  const std::uint8_t* at = bytes.data();
  const std::uint8_t* end = at + bytes.size();
  if (bytes.size() < word_bytes) [[unlikely]] {
    unsigned crc = 0;
    for (; at != end; ++at) crc = (crc >> 8) ^ tables[0][(crc ^ *at) & 0xFF];
    return static_cast<std::uint16_t>(crc);
  }
  // Zeros in front change nothing, so the first word is the short one.
  const std::size_t zeros = (word_bytes - bytes.size() % word_bytes) % word_bytes;
  std::uint64_t folded = load<std::uint64_t>(at, ByteOrder::little) << 8 * zeros;
  std::uint64_t all = folded;
  for (at += word_bytes - zeros; at != end; at += word_bytes) {
    const auto word = load<std::uint64_t>(at, ByteOrder::little);
    folded = moved_up(folded) ^ word;
    all ^= word;
  }
  constexpr unsigned second_factor = 0xC001;
  return static_cast<std::uint16_t>(crc_of_word(folded) ^ __builtin_parityll(all ^ folded) * second_factor);
}

}  // namespace lutra::imc
