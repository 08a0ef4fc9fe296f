#pragma once

#include <optional>
#include <vector>

#include "base/bytes.hpp"

/// @file Packets, and their fragments for the radio. docs/reference/mesh-protocol.md has the layout.

namespace lutra::mesh {

/// A node's IMC id.
using NodeId = std::uint16_t;
inline constexpr NodeId everyone = 0xFFFF;
inline constexpr NodeId nobody = 0xFFFF;

inline constexpr std::size_t max_frame_bytes = 32;
inline constexpr int max_hops = 31;
inline constexpr int highest_priority = 3;

/// The two highest bits of every frame.
enum class FrameType : std::uint8_t {
  signal,  ///< A routing message.
  direct,  ///< For the destination itself.
  ashore,  ///< For the shore, behind the gateway that is the destination.
  onward,  ///< For that gateway to pass on, to the node that the packet's first two bytes name.
};

inline FrameType kind_of(ByteView frame) { return static_cast<FrameType>(frame.empty() ? 0 : frame.front() >> 6); }

struct Packet {
  NodeId source = nobody;
  NodeId destination = nobody;
  int priority = 0;
  Bytes bytes;
};

/// One frame of a packet.
struct Fragment {
  static constexpr std::size_t header_bytes = 8;
  static constexpr std::size_t most_bytes = max_frame_bytes - header_bytes;
  static constexpr std::size_t most_in_packet = 64;

  FrameType kind = FrameType::direct;
  int priority = 0;
  int hops = 0;  ///< The hops made so far.
  bool is_last = true;
  std::size_t index = 0;
  std::uint16_t number = 0;  ///< The packet's number, counted by its source.
  NodeId source = nobody;
  NodeId destination = nobody;
  Bytes bytes;

  Bytes write() const;

  /// @throws InputError
  static Fragment read(ByteView frame);

  /// A hash that is the same for all copies of the fragment, whatever route they took. It covers the data, so that a
  /// restarted node's fragment is not mistaken for an old one with the same number.
  std::uint64_t identity() const;
};

/// Cuts a packet into fragments. Returns none if it is empty or too long.
std::vector<Fragment> cut(const Packet& packet, FrameType kind, std::uint16_t number);

}  // namespace lutra::mesh
