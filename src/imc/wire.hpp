#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "base/error.hpp"
#include "imc/message.hpp"

namespace lutra::imc {

/// Messages inside messages go no deeper; a real plan needs six levels.
inline constexpr int max_nesting = 16;

inline constexpr ByteOrder native_order =
    std::endian::native == std::endian::little ? ByteOrder::little : ByteOrder::big;

/// Turns a value between this machine's byte order and `order`.
template <class T>
T reordered(T value, ByteOrder order) {
  if (order == native_order) [[likely]]
    return value;
  auto bytes = std::bit_cast<std::array<std::uint8_t, sizeof(T)>>(value);
  std::reverse(bytes.begin(), bytes.end());
  return std::bit_cast<T>(bytes);
}

template <class T>
T load(const std::uint8_t* at, ByteOrder order) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return reordered(value, order);
}

/// Takes IMC's primitive values off the front of a payload. Every call throws InputError at its end.
class WireReader {
public:
  WireReader(ByteView bytes, ByteOrder order) : at_{bytes.data()}, end_{at_ + bytes.size()}, order_{order} {}

  template <class T>
  T number() {
    return load<T>(take(sizeof(T)), order_);
  }

  /// Text or raw data, with its length before it.
  ByteView counted() {
    const std::size_t size = number<std::uint16_t>();
    return {take(size), size};
  }

  /// The next byte to be read.
  const std::uint8_t* position() const { return at_; }

private:
  const std::uint8_t* take(std::size_t size) {
    if (size > static_cast<std::size_t>(end_ - at_)) [[unlikely]]
      fail();
    return std::exchange(at_, at_ + size);
  }
  [[noreturn, gnu::noinline]] static void fail() { throw InputError{"it is shorter than its definition"}; }

  const std::uint8_t* at_;
  const std::uint8_t* end_;
  ByteOrder order_;
};

/// Appends IMC's primitive values to a buffer.
class WireWriter {
public:
  WireWriter(Bytes& out, ByteOrder order) : out_{out}, order_{order} {}

  template <class T>
  void number(T value) {
    value = reordered(value, order_);
    out_.resize(out_.size() + sizeof value);
    std::memcpy(out_.data() + out_.size() - sizeof value, &value, sizeof value);
  }

  /// @throws InputError above 65,535.
  void count(std::size_t size) {
    if (size > 0xFFFF) throw InputError{"a field of length {} is too long for IMC", size};
    number(static_cast<std::uint16_t>(size));
  }

  void counted(ByteView bytes) {
    count(bytes.size());
    append(out_, bytes);
  }

private:
  Bytes& out_;
  ByteOrder order_;
};

/// Ends the packet that begins at `start`: writes its payload's size into its header, and appends its checksum.
void finish_packet(Bytes& out, std::size_t start, ByteOrder order);

}  // namespace lutra::imc
