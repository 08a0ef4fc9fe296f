#pragma once

#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "base/time.hpp"
#include "imc/message.hpp"

namespace lutra::link {

/// Thins what a transport or log passes on, by DUNE's `Rate Limiters` and `Filtered Entities`.
class TrafficFilter {
public:
  using EntityLookup = std::function<std::optional<imc::EntityId>(const std::string&)>;

  TrafficFilter() = default;

  /// Types that are not defined here are left out. @throws InputError
  /// @param rates each `Message:Hz`. @param entities each `Message:Label+Label`.
  TrafficFilter(const Names& rates, const Names& entities, const EntityLookup& find_entity);

  /// Whether to pass the message on. A rate limit applies to each system, entity and key field separately.
  bool passes(const imc::Message& message, Instant now);

private:
  std::map<std::uint16_t, Duration> periods_;
  std::map<std::uint16_t, std::set<imc::EntityId>> entities_;
  std::map<std::tuple<std::uint16_t, imc::SystemId, imc::EntityId, double>, Instant> next_allowed_;
};

}  // namespace lutra::link
