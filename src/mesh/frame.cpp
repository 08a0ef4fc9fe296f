#include "mesh/frame.hpp"

#include <algorithm>

#include "link/wire.hpp"

namespace lutra::mesh {

Bytes Fragment::write() const {
  Bytes frame{static_cast<std::uint8_t>(static_cast<int>(kind) << 6 | (is_last ? 0x20 : 0) | hops),
              static_cast<std::uint8_t>(priority << 6 | static_cast<int>(index))};
  for (const std::uint16_t value : {number, source, destination}) link::put_fixed(frame, value, 2);
  append(frame, bytes);
  return frame;
}

Fragment Fragment::read(ByteView frame) {
  link::Reader reader{frame};
  const auto first = reader.fixed<int>(1);
  const auto second = reader.fixed<int>(1);
  Fragment fragment{kind_of(frame),          second >> 6,
                    first & max_hops,        (first & 0x20) != 0,
                    second % most_in_packet, reader.fixed<std::uint16_t>(),
                    reader.fixed<NodeId>(),  reader.fixed<NodeId>()};
  append(fragment.bytes, reader.rest());
  if (fragment.bytes.empty() || fragment.bytes.size() > most_bytes ||
      (!fragment.is_last && fragment.bytes.size() < most_bytes))
    throw InputError{"a fragment cannot have {} bytes", fragment.bytes.size()};
  return fragment;
}

std::uint64_t Fragment::identity() const {
  return std::hash<std::string_view>{}(as_text(bytes)) ^ (std::uint64_t{source} << 48 | std::uint64_t{number} << 32 |
                                                          index << 16 | (kind == FrameType::direct ? destination : 0));
}

std::vector<Fragment> cut(const Packet& packet, FrameType kind, std::uint16_t number) {
  std::vector<Fragment> fragments;
  if (packet.bytes.size() > Fragment::most_bytes * Fragment::most_in_packet) return fragments;
  for (ByteView rest = packet.bytes; !rest.empty();) {
    const ByteView part = rest.first(std::min(rest.size(), Fragment::most_bytes));
    rest = rest.subspan(part.size());
    fragments.push_back({kind, std::clamp(packet.priority, 0, highest_priority), 0, rest.empty(), fragments.size(),
                         number, packet.source, packet.destination, Bytes{part.begin(), part.end()}});
  }
  return fragments;
}

}  // namespace lutra::mesh
