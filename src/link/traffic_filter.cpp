#include "link/traffic_filter.hpp"

#include "imc/reflection.hpp"
#include "imc/schema.hpp"

namespace lutra::link {

TrafficFilter::TrafficFilter(const Names& rates, const Names& entities, const EntityLookup& find_entity) {
  const imc::Schema& schema = imc::Schema::built_in();
  for (const std::string& item : rates) {
    const Names pair = split(item, ":");
    const auto rate_hz = pair.size() == 2 ? to_number(pair[1]) : std::nullopt;
    if (!rate_hz || *rate_hz <= 0) throw InputError{"'{}' is not Message:Hz, with a rate above zero", item};
    if (const auto* type = schema.find(pair[0])) periods_[type->id] = from_seconds(1 / *rate_hz);
  }
  for (const std::string& item : entities) {
    const Names pair = split(item, ":");
    if (pair.size() != 2) throw InputError{"'{}' is not Message:Label or Message:Label+Label", item};
    const auto* type = schema.find(pair[0]);
    if (type == nullptr) continue;
    auto& allowed = entities_[type->id];
    for (const std::string& label : split(pair[1], "+")) {
      if (const auto id = find_entity(label)) allowed.insert(*id);
    }
  }
}

bool TrafficFilter::passes(const imc::Message& message, Instant now) {
  const std::uint16_t id = message.body.id();
  const auto allowed = entities_.find(id);
  if (allowed != entities_.end() && !allowed->second.contains(message.header.source_entity)) return false;
  const auto period = periods_.find(id);
  if (period == periods_.end()) return true;

  constexpr std::size_t max_sources = 4096;
  if (next_allowed_.size() >= max_sources) next_allowed_.clear();
  Instant& next = next_allowed_[{id, message.header.source, message.header.source_entity, imc::key_of(message.body)}];
  // Allow a message a tenth of a period early. Otherwise jitter would halve a stream that comes at exactly the limit.
  if (now < next - period->second / 10) return false;
  next = std::max(next, now) + period->second;
  return true;
}

}  // namespace lutra::link
