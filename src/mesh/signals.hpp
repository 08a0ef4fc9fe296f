#pragma once

#include <variant>

#include "base/geodesy.hpp"
#include "mesh/frame.hpp"

/// @file The routing messages. Each crosses one hop, in one frame.

namespace lutra::mesh {

/// Whether `a` is later than `b`, on a count that wraps.
inline bool is_later(std::uint16_t a, std::uint16_t b) { return static_cast<std::int16_t>(a - b) > 0; }

/// The handshake between neighbours: proves that the sender is alive now, and gives its whole signal count.
struct NeighbourHello {
  std::uint64_t count = 0;
  std::uint32_t echo = 0;       ///< The neighbour's challenge; 0 for none.
  std::uint32_t challenge = 0;  ///< 0 for none.
};

/// The sender's route to one gateway.
struct Advert {
  static constexpr std::uint8_t unreachable = 255;

  NodeId gateway = nobody;
  std::uint16_t sequence = 0;
  std::uint8_t cost = unreachable;
  std::uint8_t hops = 0;
  std::uint8_t path_digest = 0;  ///< A hash of the nodes on the route.
};

/// How many of one neighbour's beacons the sender hears.
struct Rating {
  NodeId neighbour = nobody;
  std::uint8_t percent = 0;
};

/// Broadcast every 2 s. Neighbours measure the link from the gaps in `number`.
struct Beacon {
  static constexpr std::size_t most_adverts = 2;
  static constexpr std::size_t most_ratings = 2;

  std::uint8_t number = 0;
  std::vector<Advert> adverts;
  std::vector<Rating> ratings;
};

/// Asks only for the radio's acknowledgement.
struct AckRequest {};

/// The sender has lost that neighbour.
struct NeighbourLost {
  NodeId neighbour = nobody;
};

/// Asks for a route to that gateway with at least this sequence number.
struct RouteRequest {
  NodeId gateway = nobody;
  std::uint16_t sequence = 0;
};

/// Leaves a route to its origin in each node that it passes. NodeRoutes explains the kinds.
struct ReverseRoute {
  enum class Kind : std::uint8_t { join, seek, found, gateway };

  Kind kind = Kind::join;
  NodeId origin = nobody;
  std::uint32_t incarnation = 0;  ///< Random at each start of the origin, whose sequence numbers then begin anew.
  std::uint16_t sequence = 0;
  NodeId target = nobody;
  std::uint8_t hops = 0;
  std::uint8_t cost = 0;
};

/// Where the sender and its gateway are.
struct PositionReport {
  std::optional<Position> own;
  NodeId gateway = nobody;
  std::optional<Position> gateway_position;
};

/// A message for the healers of the neighbouring nodes; see Election.
struct HealerNotice {
  static constexpr std::size_t most_bytes = 21;
  Bytes bytes;
};

using Signal = std::variant<NeighbourHello, Beacon, AckRequest, NeighbourLost, RouteRequest, ReverseRoute,
                            PositionReport, HealerNotice>;

/// Adds its fields to a frame. Returns the frame's first byte, which says what they are.
std::uint8_t write_signal(Bytes& out, const Signal& signal);

/// @throws InputError
Signal read_signal(std::uint8_t first_byte, ByteView fields);

/// Writes a position in eight bytes, to about a centimetre.
void write_position(Bytes& out, const std::optional<Position>& position);
std::optional<Position> read_position(ByteView bytes);

}  // namespace lutra::mesh
