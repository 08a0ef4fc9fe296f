#include <algorithm>
#include <bitset>
#include <map>
#include <set>

#include "tracking/clock_signs.hpp"

// Two arrivals of one ping differ by at most the sound's travel time between the receivers. Arrivals of different pings
// differ by about the tag's interval or more. A difference between those two is a conflict. Echoes and false ids cause
// a few conflicts; with a wrong clock nearly every ping has one.

namespace lutra::tracking {
namespace {

constexpr double longest_echo_s = 0.35;

using Arrivals = std::vector<const Arrival*>;

// The timed arrivals, without those that closely follow another at the same receiver.
Arrivals without_echoes(std::span<const Arrival> arrivals, std::vector<double>& gaps_s) {
  Arrivals direct;
  std::map<ReceiverId, double> last_s;
  for (const Arrival& arrival : arrivals) {
    if (!arrival.is_timed()) continue;
    const auto [last, is_first] = last_s.try_emplace(arrival.receiver, arrival.time_s);
    const double gap_s = arrival.time_s - last->second;
    if (!is_first && gap_s < longest_echo_s) continue;
    if (!is_first) gaps_s.push_back(gap_s);
    last->second = arrival.time_s;
    direct.push_back(&arrival);
  }
  return direct;
}

// Uses the gaps that each receiver measures on its own clock. The very shortest are skipped, as false ids cause them.
double shortest_interval_s(std::vector<double> gaps_s) {
  constexpr std::size_t least_gaps = 8;
  constexpr double longest_s = 300;
  if (gaps_s.size() < least_gaps) return 0;
  const auto shortest = gaps_s.begin() + 1 + std::ssize(gaps_s) / 50;
  std::ranges::nth_element(gaps_s, shortest);
  return std::min(*shortest, longest_s);
}

// Counts the conflicts among the last twelve pings of one pair of receivers.
struct Tally {
  std::bitset<12> conflicts;
  std::vector<ClockDoubt> doubts;

  void add(const Arrival& arrival, double excess_s) {
    constexpr std::size_t least_conflicts = 11;
    conflicts <<= 1;
    conflicts[0] = excess_s > 0;
    if (conflicts.count() < least_conflicts) return;
    doubts.push_back({{}, ClockDoubt::Sign::impossible, arrival.time_s, excess_s});
    conflicts.reset();
  }
};

using Tallies = std::map<std::pair<ReceiverId, ReceiverId>, Tally>;

// By how much the two are further apart than one ping's arrivals can be.
double excess_s(const Arrival& one, const Arrival& other, const Settings& settings) {
  constexpr double speed_share = 0.05;
  constexpr double place_error_m = 10;
  const double apart_m =
      std::hypot((one.place_m - other.place_m).length(), one.receiver_depth_m - other.receiver_depth_m);
  return std::abs(one.time_s - other.time_s) - one.clock_error_s - other.clock_error_s -
         ((1 + speed_share) * apart_m + place_error_m) / settings.sound_speed_mps;
}

Tallies compare_pairs(const Arrivals& arrivals, double reach_s, const Settings& settings) {
  Tallies tallies;
  auto first = arrivals.begin();
  for (const Arrival* each : arrivals) {
    const Arrival& arrival = *each;
    while ((*first)->time_s < arrival.time_s - reach_s) ++first;
    std::map<ReceiverId, double> least_s;
    for (const Arrival* other : std::span{first, arrivals.end()}) {
      if (other->time_s >= arrival.time_s + reach_s) break;
      // Receivers that are far apart may be hearing two fish with the same number.
      if (other->receiver == arrival.receiver ||
          (other->place_m - arrival.place_m).length() > 3 * settings.hearing_range_m)
        continue;
      double& least = least_s.try_emplace(other->receiver, HUGE_VAL).first->second;
      least = std::min(least, excess_s(arrival, *other, settings));
    }
    // Among five receivers, the test for misfits tells a lasting echo from a wrong clock.
    const auto is_near = [](const auto& entry) { return entry.second < longest_echo_s; };
    const double allowed_s = std::ranges::count_if(least_s, is_near) >= 4 ? longest_echo_s : 0;
    for (const auto& [other, excess] : least_s) {
      if (arrival.receiver < other) tallies[{arrival.receiver, other}].add(arrival, excess > allowed_s ? excess : 0);
    }
  }
  std::erase_if(tallies, [](const auto& entry) { return entry.second.doubts.empty(); });
  return tallies;
}

// The receiver that conflicts with the most others is blamed first. If two conflict only with each other, both are.
std::vector<ClockDoubt> blame(const Tallies& tallies) {
  std::map<ReceiverId, std::set<ReceiverId>> opponents;
  for (const auto& [pair, tally] : tallies) {
    opponents[pair.first].insert(pair.second);
    opponents[pair.second].insert(pair.first);
  }
  std::vector<ClockDoubt> doubts;
  while (!opponents.empty()) {
    const auto worst = std::ranges::max_element(opponents, {}, [](const auto& entry) { return entry.second.size(); });
    const ReceiverId blamed = worst->first;
    for (const ReceiverId other : worst->second) {
      opponents[other].erase(blamed);
      for (ClockDoubt doubt : tallies.at(std::minmax(blamed, other)).doubts) {
        doubt.suspects = worst->second.size() > 1 ? std::vector{blamed} : std::vector{blamed, other};
        doubts.push_back(std::move(doubt));
      }
    }
    opponents.erase(worst);
  }
  return doubts;
}

}  // namespace

std::vector<ClockDoubt> find_impossible_times(std::span<const Arrival> arrivals, const Settings& settings) {
  constexpr double share_of_interval = 0.7;
  std::vector<double> gaps_s;
  const Arrivals direct = without_echoes(arrivals, gaps_s);
  return blame(compare_pairs(direct, share_of_interval * shortest_interval_s(std::move(gaps_s)), settings));
}

}  // namespace lutra::tracking
