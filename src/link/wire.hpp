#pragma once

#include <cstdint>

#include "base/bytes.hpp"
#include "base/error.hpp"

/// @file Integers in the link's wire format: little-endian of a fixed size, or varints with seven bits in each byte.

namespace lutra::link {

inline void put_fixed(Bytes& out, std::uint64_t value, std::size_t bytes) {
  for (; bytes > 0; --bytes, value >>= 8) out.push_back(static_cast<std::uint8_t>(value));
}

inline void put_varying(Bytes& out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<std::uint8_t>(value | 0x80));
  out.push_back(static_cast<std::uint8_t>(value));
}

/// Reads such integers from the front of some bytes. Every call throws InputError if the bytes run out.
class Reader {
public:
  explicit Reader(ByteView bytes) : rest_{bytes} {}

  ByteView rest() const { return rest_; }

  ByteView take(std::uint64_t count) {
    if (count > rest_.size()) throw InputError{"it is cut short"};
    const ByteView taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  template <class T>
  T fixed(std::size_t bytes = sizeof(T)) {
    std::uint64_t value = 0;
    int shift = 0;
    for (const std::uint8_t byte : take(bytes)) {
      value |= std::uint64_t{byte} << shift;
      shift += 8;
    }
    return static_cast<T>(value);
  }

  std::uint64_t varying() {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = fixed<std::uint64_t>(1);
      value |= (byte & 0x7F) << shift;
      if (byte < 0x80) return value;
    }
    throw InputError{"a number is too long"};
  }

private:
  ByteView rest_;
};

}  // namespace lutra::link
