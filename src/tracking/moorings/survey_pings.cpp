#include "tracking/moorings/survey_pings.hpp"

#include <set>

namespace lutra::tracking::moorings {
namespace {

bool is_of_boat(const Aligned& each) { return each.stretch == nullptr; }

std::vector<Aligned> first_at_each_receiver(std::span<const Aligned> ping) {
  std::vector<Aligned> direct;
  for (const Aligned& each : ping) {
    if (std::ranges::none_of(direct,
                             [&](const Aligned& kept) { return kept.arrival->receiver == each.arrival->receiver; }))
      direct.push_back(each);
  }
  return direct;
}

// The paths' delays already say how a beacon's arrivals at the moorings differ. So one of each group is kept, in turn.
void keep_one_of_each_group(std::vector<Aligned>& ping, std::size_t turn) {
  std::ranges::rotate(ping, ping.begin() + static_cast<std::ptrdiff_t>(turn % ping.size()));
  std::set<std::size_t> groups;
  std::vector<Aligned> kept;
  for (const Aligned& each : ping) {
    if (is_of_boat(each) || groups.insert(each.stretch->group).second) kept.push_back(each);
  }
  ping = std::move(kept);
}

}  // namespace

std::vector<std::span<const Aligned>> group_into_pings(std::vector<Aligned>& arrivals) {
  constexpr double longest_travel_s = 1.2;
  constexpr double longest_echo_s = 0.3;
  std::ranges::sort(arrivals, {},
                    [](const Aligned& each) { return std::tuple{each.arrival->tag, each.time_s, each.arrival}; });
  std::vector<std::span<const Aligned>> pings;
  for (auto first = arrivals.begin(), end = first; first != arrivals.end(); first = end) {
    end = std::find_if(first, arrivals.end(), [&](const Aligned& each) {
      const double apart_m = (each.arrival->place_m - first->arrival->place_m).length();
      // A rough tie may be off by a travel time.
      const double travel_s = is_of_boat(each) == is_of_boat(*first) ? apart_m / nominal_speed_mps : longest_travel_s;
      return each.arrival->tag != first->arrival->tag ||
             each.time_s > first->time_s + std::min(travel_s, longest_travel_s) + longest_echo_s;
    });
    pings.emplace_back(first, end);
  }
  return pings;
}

std::vector<std::vector<Aligned>> pick_survey_pings(std::span<const Arrival> arrivals, const Array& array,
                                                    const Survey& survey) {
  constexpr std::size_t most_of_fish = 3000;
  constexpr std::size_t least_for_a_fish = 4;
  constexpr double shared_every_s = 15;
  std::vector<Aligned> aligned;
  aligned.reserve(arrivals.size());
  for (const Arrival& each : arrivals) {
    if (!each.is_placed() || !each.is_timed()) continue;
    if (array.sites[each.receiver].is_boat) aligned.push_back({&each, nullptr, each.time_s});
    if (const Stretch* stretch = survey.timeline.holding(each))
      aligned.push_back({&each, stretch, survey.track_time_s(*stretch, each.time_s)});
  }
  std::vector<std::vector<Aligned>> picked;
  std::vector<std::span<const Aligned>> of_fish;
  std::set<std::pair<bool, double>> taken_slots;
  for (const std::span<const Aligned> all : group_into_pings(aligned)) {
    const bool is_sync = array.beacon_of(*all.front().arrival).has_value();
    if (std::ranges::none_of(all, is_of_boat)) {
      const auto is_of_same_group = [&](const Aligned& each) {
        return each.stretch->group == all.front().stretch->group;
      };
      if (!is_sync && all.size() >= least_for_a_fish && std::ranges::all_of(all, is_of_same_group))
        of_fish.push_back(all);
      continue;
    }
    std::vector<Aligned> ping = first_at_each_receiver(all);
    std::erase_if(
        ping, [&](const Aligned& each) { return !is_of_boat(each) && survey.ties[each.stretch->group].knots.empty(); });
    if (std::ranges::all_of(ping, is_of_boat) || (!is_sync && ping.size() < least_for_a_fish) ||
        !taken_slots.emplace(is_sync, std::floor(ping.front().time_s / shared_every_s)).second)
      continue;
    if (is_sync) keep_one_of_each_group(ping, picked.size());
    picked.push_back(std::move(ping));
  }
  const std::size_t count = std::min(most_of_fish, of_fish.size());
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<Aligned> ping = first_at_each_receiver(of_fish[i * of_fish.size() / count]);
    if (ping.size() >= least_for_a_fish) picked.push_back(std::move(ping));
  }
  return picked;
}

}  // namespace lutra::tracking::moorings
