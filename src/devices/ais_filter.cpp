#include "devices/ais_filter.hpp"

#include <algorithm>

namespace lutra::devices {
namespace {

constexpr std::size_t max_boats = 64;
constexpr std::size_t max_ships = 2048;

// Beyond `near_m`, the gap between a ship's reports grows by a second for every 100 m.
constexpr double thinning_mps = 100;
constexpr double near_m = 1500;
constexpr Duration longest_gap = 60s;

}  // namespace

void AisFilter::note_boat(std::uint16_t id, Position position, Instant now) {
  if (!position.is_valid()) return;
  boats_[id] = {position, now};
  if (boats_.size() > max_boats)
    boats_.erase(std::ranges::min_element(boats_, {}, [](const auto& entry) { return entry.second.heard_at; }));
}

bool AisFilter::passes(const imc::AisInfo& ship, double range_m, Instant now) {
  const Position there{ship.lat, ship.lon};
  if (!there.is_valid()) return false;
  double nearest_m = HUGE_VAL;
  for (const auto& [id, boat] : boats_) nearest_m = std::min(nearest_m, distance_m(boat.position, there));
  if (nearest_m > range_m) return false;
  // A far ship's reports of name and size are dropped, since every position report repeats them.
  if (ship.msg_type == "5" || ship.msg_type == "24") return nearest_m <= near_m;

  const Duration gap = std::clamp<Duration>(from_seconds((nearest_m - near_m) / thinning_mps), 1s, longest_gap);
  if (const auto last = passed_at_.find(ship.mmsi); last != passed_at_.end() && now - last->second < gap) return false;
  if (passed_at_.size() >= max_ships)
    std::erase_if(passed_at_, [&](const auto& entry) { return now - entry.second > longest_gap; });
  if (passed_at_.size() < max_ships || passed_at_.contains(ship.mmsi)) passed_at_[ship.mmsi] = now;
  return true;
}

}  // namespace lutra::devices
