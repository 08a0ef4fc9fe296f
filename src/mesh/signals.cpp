#include "mesh/signals.hpp"

#include <cmath>

#include "link/wire.hpp"

namespace lutra::mesh {
namespace {

using link::Reader;

constexpr double steps_per_degree = 1e7;
constexpr std::int32_t nowhere = INT32_MIN;

template <class... Values>
void put(Bytes& out, Values... values) {
  (link::put_fixed(out, static_cast<std::uint64_t>(values), sizeof values), ...);
}

struct Writer {
  Bytes& out;

  void operator()(const NeighbourHello& hello) const { put(out, hello.count, hello.echo, hello.challenge); }
  void operator()(const Beacon& beacon) const {
    put(out, beacon.number);
    for (const Advert& each : beacon.adverts)
      put(out, each.gateway, each.sequence, each.cost, each.hops, each.path_digest);
    for (const Rating& each : beacon.ratings) put(out, each.neighbour, each.percent);
  }
  void operator()(const AckRequest& /*probe*/) const {}
  void operator()(const NeighbourLost& lost) const { put(out, lost.neighbour); }
  void operator()(const RouteRequest& request) const { put(out, request.gateway, request.sequence); }
  void operator()(const ReverseRoute& reverse_route) const {
    put(out, reverse_route.kind, reverse_route.origin, reverse_route.incarnation, reverse_route.sequence,
        reverse_route.target, reverse_route.hops, reverse_route.cost);
  }
  void operator()(const PositionReport& report) const {
    write_position(out, report.own);
    put(out, report.gateway);
    write_position(out, report.gateway_position);
  }
  void operator()(const HealerNotice& notice) const { append(out, notice.bytes); }
};

Beacon read_beacon(Reader& in, int adverts) {
  Beacon beacon{in.fixed<std::uint8_t>()};
  for (; adverts > 0; --adverts)
    beacon.adverts.push_back({in.fixed<NodeId>(), in.fixed<std::uint16_t>(), in.fixed<std::uint8_t>(),
                              in.fixed<std::uint8_t>(), in.fixed<std::uint8_t>()});
  while (!in.rest().empty()) beacon.ratings.push_back({in.fixed<NodeId>(), in.fixed<std::uint8_t>()});
  return beacon;
}

}  // namespace

std::uint8_t write_signal(Bytes& out, const Signal& signal) {
  std::visit(Writer{out}, signal);
  const auto* beacon = std::get_if<Beacon>(&signal);
  return static_cast<std::uint8_t>(signal.index() | (beacon != nullptr ? beacon->adverts.size() << 4 : 0));
}

Signal read_signal(std::uint8_t first_byte, ByteView fields) {
  Reader in{fields};
  switch (first_byte & 0x0F) {
    case 0: return NeighbourHello{in.fixed<std::uint64_t>(), in.fixed<std::uint32_t>(), in.fixed<std::uint32_t>()};
    case 1: return read_beacon(in, first_byte >> 4);
    case 2: return AckRequest{};
    case 3: return NeighbourLost{in.fixed<NodeId>()};
    case 4: return RouteRequest{in.fixed<NodeId>(), in.fixed<std::uint16_t>()};
    case 5:
      return ReverseRoute{in.fixed<ReverseRoute::Kind>(), in.fixed<NodeId>(), in.fixed<std::uint32_t>(),
                          in.fixed<std::uint16_t>(),      in.fixed<NodeId>(), in.fixed<std::uint8_t>(),
                          in.fixed<std::uint8_t>()};
    case 6: return PositionReport{read_position(in.take(8)), in.fixed<NodeId>(), read_position(in.take(8))};
    case 7: return HealerNotice{{fields.begin(), fields.end()}};
    default: throw InputError{"there is no signal {}", first_byte};
  }
}

void write_position(Bytes& out, const std::optional<Position>& position) {
  const auto steps = [](double angle_rad) {
    return static_cast<std::int32_t>(std::lround(degrees(wrap_angle(angle_rad)) * steps_per_degree));
  };
  position ? put(out, steps(position->lat_rad), steps(position->lon_rad)) : put(out, nowhere, nowhere);
}

std::optional<Position> read_position(ByteView bytes) {
  Reader in{bytes};
  const double lat_deg = in.fixed<std::int32_t>() / steps_per_degree;
  const Position position = Position::from_degrees(lat_deg, in.fixed<std::int32_t>() / steps_per_degree);
  return position.is_valid() ? std::optional{position} : std::nullopt;
}

}  // namespace lutra::mesh
