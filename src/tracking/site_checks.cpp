#include "tracking/site_checks.hpp"

#include <map>

#include "base/error.hpp"

namespace lutra::tracking {

void refuse_degrees_as_metres(const Records& records) {
  constexpr double least_array_m = 1;
  if (records.origin) return;
  std::optional<NorthEast> first_m;
  double widest_m = 0;
  for (const ReceiverSite& site : records.sites) {
    if (!std::isfinite(site.place_m.length())) continue;
    if (std::max(std::abs(site.place_m.north), std::abs(site.place_m.east)) > 180) return;
    if (!first_m) first_m = site.place_m;
    widest_m = std::max(widest_m, (site.place_m - *first_m).length());
  }
  const bool moves = std::ranges::any_of(records.arrivals, [&](const Arrival& each) {
    return each.is_placed() && !std::isfinite(records.sites[each.receiver].place_m.length());
  });
  if (moves || widest_m == 0 || widest_m >= least_array_m) return;
  throw InputError{"x,y are metres, and put all receivers within a metre; if they are degrees, name them lat,lon"};
}

void refuse_places_out_of_reach(const Records& records, const moorings::Array& array) {
  constexpr double reach_m = 5000;
  // A false detection may carry a sync tag's code, so a path counts only if it is a usual one for that tag.
  constexpr std::size_t least_pings = 10;
  constexpr std::size_t most_rarity = 10;
  std::map<std::pair<std::size_t, ReceiverId>, std::size_t> counts;
  std::vector<std::size_t> most(array.beacons.size());
  for (const Arrival& each : records.arrivals) {
    const auto beacon = array.beacon_of(each);
    if (beacon && array.is_mooring(each.receiver))
      most[*beacon] = std::max(most[*beacon], ++counts[{*beacon, each.receiver}]);
  }
  std::vector<std::vector<ReceiverId>> far_from(array.sites.size());
  const auto apart_m = [&](ReceiverId a, ReceiverId b) {
    return (array.sites[a].place_m - array.sites[b].place_m).length();
  };
  for (const auto& [path, count] : counts) {
    const ReceiverId host = array.beacons[path.first].host;
    if (count < least_pings || count * most_rarity < most[path.first] || apart_m(host, path.second) < reach_m) continue;
    far_from[host].push_back(path.second);
    far_from[path.second].push_back(host);
  }
  const auto worst = std::ranges::max_element(far_from, {}, [](const auto& others) { return others.size(); });
  if (worst == far_from.end() || worst->empty()) return;
  const auto suspect = static_cast<ReceiverId>(worst - far_from.begin());
  throw InputError{
      "{} is listed {:.0f} km from {}, yet one hears the other's sync tag; check their places and sync tags",
      one_line(records.receivers[suspect]), apart_m(suspect, worst->front()) / 1000,
      one_line(records.receivers[worst->front()])};
}

bool distrust_whole_seconds(Records& records) {
  // Of times in milliseconds, one in a thousand is whole by chance.
  constexpr std::size_t least_whole = 10;
  constexpr std::size_t most_rarity = 20;
  const auto is_whole = [](const Arrival& each) { return each.time_s == std::floor(each.time_s); };
  std::vector<std::size_t> all(records.sites.size());
  std::vector<std::size_t> whole(records.sites.size());
  for (const Arrival& each : records.arrivals) {
    if (records.sites[each.receiver].is_boat || !each.is_placed()) continue;
    ++all[each.receiver];
    whole[each.receiver] += is_whole(each) ? 1 : 0;
  }
  bool has_cut = false;
  for (Arrival& each : records.arrivals) {
    const std::size_t count = whole[each.receiver];
    if (!is_whole(each) || count < least_whole || count * most_rarity < all[each.receiver]) continue;
    each.clock_error_s = std::max(each.clock_error_s, 1.0);
    has_cut = true;
  }
  return has_cut && whole == all;
}

}  // namespace lutra::tracking
