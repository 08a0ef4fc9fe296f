#include "mesh/assembler.hpp"

#include <algorithm>

namespace lutra::mesh {

bool DuplicateFilter::is_new(std::uint64_t identity) {
  constexpr std::size_t most_remembered = 8192;
  if (!seen_.insert(identity).second) return false;
  order_.push_back(identity);
  if (order_.size() > most_remembered) {
    seen_.erase(order_.front());
    order_.pop_front();
  }
  return true;
}

std::optional<Packet> Assembler::add(const Fragment& fragment, Instant now) {
  constexpr std::size_t most_partials = 128;
  constexpr Duration patience = 20s;
  std::erase_if(partials_, [&](const auto& entry) { return now - entry.second.begun_at > patience; });
  const std::pair key{fragment.source, fragment.number};
  if (partials_.size() == most_partials && !partials_.contains(key))
    partials_.erase(std::ranges::min_element(partials_, {}, [](const auto& entry) { return entry.second.begun_at; }));

  Partial& partial = partials_.try_emplace(key, Partial{now}).first->second;
  partial.parts[fragment.index] = fragment.bytes;
  if (fragment.is_last) partial.count = fragment.index + 1;
  if (partial.parts.size() != partial.count || partial.parts.rbegin()->first >= partial.count) return std::nullopt;
  Packet packet{fragment.source, fragment.destination, fragment.priority};
  for (const auto& [index, part] : partial.parts) append(packet.bytes, part);
  partials_.erase(key);
  return packet;
}

}  // namespace lutra::mesh
