#pragma once

#include <optional>

#include "imc/message.hpp"

namespace lutra::imc {

inline constexpr std::uint16_t sync_number = 0xFE54;
inline constexpr std::size_t header_size = 20;
inline constexpr std::size_t footer_size = 2;
inline constexpr std::size_t max_packet_size = 65535;

/// One packet with a correct checksum. It points into the buffer where it was found.
struct Frame {
  ByteView bytes;
  Header header;
  std::uint16_t id = no_message;
  ByteOrder order = ByteOrder::little;

  ByteView payload() const { return bytes.subspan(header_size, bytes.size() - header_size - footer_size); }
};

/// Finds the packets in a block of bytes, stepping over damage.
class FrameScanner {
public:
  /// @param more_may_follow stop at a packet that is not whole yet, instead of taking it for damage.
  explicit FrameScanner(ByteView bytes, bool more_may_follow = false)
      : rest_{bytes}, more_may_follow_{more_may_follow} {}

  std::optional<Frame> next();

  std::size_t unread_bytes() const { return rest_.size(); }
  std::size_t damaged_bytes() const { return damaged_bytes_; }

private:
  ByteView rest_;
  bool more_may_follow_;
  std::size_t damaged_bytes_ = 0;
};

/// Finds the packets in a stream that arrives in arbitrary pieces. Call next() until it is empty after each push();
/// then less than one packet is ever held back.
class StreamParser {
public:
  void push(ByteView bytes);

  /// Says that the stream has ended or has a gap here, so that next() waits for nothing more.
  void finish() { finished_ = true; }

  /// The frame is valid until the next push().
  std::optional<Frame> next();

  /// How many bytes so far were part of no packet.
  std::uint64_t damaged_bytes() const { return damaged_bytes_; }

private:
  Bytes buffer_;
  std::size_t read_ = 0;
  std::uint64_t damaged_bytes_ = 0;
  bool finished_ = false;
};

}  // namespace lutra::imc
