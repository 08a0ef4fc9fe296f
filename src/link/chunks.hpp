#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "base/bytes.hpp"
#include "base/time.hpp"

/// @file The chunks that a decrypted data frame consists of. docs/reference/link-protocol.md has the layout.

namespace lutra::link {

/// Which frames have arrived.
struct Ack {
  std::uint32_t highest = 0;
  std::uint64_t missing = 0;     ///< A bit for each of the 64 frames before `highest`, set if it is missing.
  std::uint32_t arrived_ms = 0;  ///< When `highest` arrived, by the receiver's clock.
  Duration held{};               ///< The time from that arrival until this Ack was sent.
};

/// Asks only to be acknowledged.
struct KeepAlive {};

/// What became of a reliable message.
struct Receipt {
  enum class Verdict : std::uint8_t { delivered, expired, forbidden, overtaken, unreadable, forgotten };

  std::uint64_t id = 0;
  Verdict verdict = Verdict::delivered;
};

/// Which bytes of which message a segment carried.
struct SegmentSpan {
  std::uint64_t id = 0;
  std::size_t offset = 0;
  std::size_t size = 0;
  int priority = 0;  ///< The priority of the message's rule.
};

/// A whole message, or the part of one that fits in a frame.
struct Segment {
  /// No message is longer.
  static constexpr std::size_t max_total_bytes = 65600;

  std::uint64_t id = 0;
  std::size_t offset = 0;
  std::size_t total_bytes = 0;
  bool wants_receipt = false;
  bool is_urgent = false;
  bool is_spooled = false;
  std::optional<std::uint32_t> deadline_ms;  ///< By the receiver's clock.
  ByteView bytes;

  bool is_whole() const { return bytes.size() == total_bytes; }
};

using Chunk = std::variant<Ack, KeepAlive, Receipt, Segment>;

void write(Bytes& out, const Chunk& chunk);

/// The segments that it returns point into `text`. @throws InputError
std::vector<Chunk> read_chunks(ByteView text);

}  // namespace lutra::link
