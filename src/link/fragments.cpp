#include "link/fragments.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "imc/frame.hpp"

namespace lutra::link {

std::vector<imc::MessagePart> cut_packet(ByteView packet, std::uint8_t uid, std::size_t part_bytes) {
  const std::size_t count = (packet.size() + part_bytes - 1) / part_bytes;
  if (count > 255) throw InputError{"{} bytes do not fit 255 pieces of {}", packet.size(), part_bytes};
  std::vector<imc::MessagePart> parts;
  for (std::size_t at = 0; at < packet.size(); at += part_bytes) {
    const ByteView data = packet.subspan(at, std::min(part_bytes, packet.size() - at));
    parts.push_back(
        {uid, static_cast<std::uint8_t>(parts.size()), static_cast<std::uint8_t>(count), {data.begin(), data.end()}});
  }
  return parts;
}

std::optional<Bytes> Reassembler::add(imc::SystemId source, const imc::MessagePart& part, Instant now) {
  if (part.frag_number >= part.num_frags) return std::nullopt;
  const auto is_its_own = [&](const Unfinished& packet) { return packet.source == source && packet.uid == part.uid; };
  // A uid is reused after 256 packets. A part that contradicts the stored ones belongs to a new packet.
  unfinished_.remove_if([&](const Unfinished& packet) {
    const auto kept = packet.parts.find(part.frag_number);
    return is_its_own(packet) &&
           (packet.part_count != part.num_frags || (kept != packet.parts.end() && kept->second != part.data));
  });
  auto packet = std::ranges::find_if(unfinished_, is_its_own);
  if (packet == unfinished_.end()) {
    constexpr std::size_t max_unfinished = 64;
    if (unfinished_.size() == max_unfinished) unfinished_.pop_front();
    packet = unfinished_.insert(unfinished_.end(), {source, part.uid, part.num_frags, now});
  }
  if (packet->parts.emplace(part.frag_number, part.data).second) packet->size += part.data.size();
  const bool is_too_long = packet->size > imc::max_packet_size;
  if (packet->parts.size() < packet->part_count && !is_too_long) return std::nullopt;

  Bytes whole;
  for (const auto& [number, data] : packet->parts) append(whole, data);
  unfinished_.erase(packet);
  return is_too_long ? std::nullopt : std::optional{std::move(whole)};
}

std::size_t Reassembler::expire(Instant now, Duration timeout) {
  return unfinished_.remove_if([&](const Unfinished& packet) { return now - packet.started_at > timeout; });
}

}  // namespace lutra::link
