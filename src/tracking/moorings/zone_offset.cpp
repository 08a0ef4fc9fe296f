#include "tracking/moorings/zone_offset.hpp"

#include <algorithm>

#include "tracking/moorings/survey.hpp"

namespace lutra::tracking::moorings {
namespace {

class ZoneVote {
public:
  explicit ZoneVote(std::span<const Arrival> arrivals) : arrivals_{arrivals} {}

  // @param ping and the next are a boat's. @param moored are the mooring's of the same tag.
  void add(const Heard* ping, const std::vector<Heard>& moored) {
    constexpr double widest_zones_s = 26 * 3600 + clock_error_s;
    constexpr double near_m = 400;
    const Arrival& from = arrivals_[ping[0].arrival];
    const Arrival& to = arrivals_[ping[1].arrival];
    const double length_s = to.time_s - from.time_s;
    const double tolerance_s = 0.004 + 8e-4 * length_s;  // The fish and the boat move.
    const bool is_whole = std::abs(std::remainder(length_s, 1.0)) < tolerance_s;
    auto other = std::ranges::lower_bound(moored, from.time_s - widest_zones_s, {}, &Heard::time_s);
    for (; moored.end() - other >= 2 && other->time_s < from.time_s + widest_zones_s; ++other) {
      const double offset_s = other->time_s - from.time_s;
      if (std::abs(other[1].time_s - other->time_s - length_s) > tolerance_s ||
          std::abs(std::remainder(offset_s, zone_step_s)) > clock_error_s)
        continue;
      const Arrival& first = arrivals_[other[0].arrival];
      const Arrival& second = arrivals_[other[1].arrival];
      const bool has_same_dive = from.tag_depth_m != to.tag_depth_m && from.tag_depth_m == first.tag_depth_m &&
                                 to.tag_depth_m == second.tag_depth_m;
      if ((from.place_m - first.place_m).length() < (is_whole && !has_same_dive ? near_m : earshot_m))
        ++votes_[std::lround(offset_s / bin_s)];
    }
  }

  double winner_s() const {
    constexpr int least_votes = 6;
    if (votes_.empty()) return 0;
    const long best = std::ranges::max_element(votes_, {}, [](const auto& each) { return each.second; })->first;
    int own = 0;
    int rival = 0;
    int of_utc = 0;
    for (const auto& [bin, count] : votes_) {
      if (std::abs(bin - best) <= 1) {
        own += count;
      } else {
        int& most = std::abs(bin_s * static_cast<double>(bin)) < zone_step_s / 2 ? of_utc : rival;
        most = std::max(most, count);
      }
    }
    const double offset_s = bin_s * static_cast<double>(best);
    const bool wins = own >= least_votes && own >= 2 * rival && (of_utc < least_votes || own > 4 * of_utc);
    return wins && std::abs(offset_s) > zone_step_s / 2 ? offset_s : 0;
  }

private:
  static constexpr double zone_step_s = 1800;
  static constexpr double clock_error_s = 300;
  static constexpr double bin_s = 5;

  std::span<const Arrival> arrivals_;
  std::map<long, int> votes_;
};

}  // namespace

double find_zone_offset_s(std::span<const Arrival> arrivals, std::span<const Hearing* const> of_boats,
                          const Hearing& of_mooring) {
  constexpr std::size_t most_intervals = 600;
  constexpr double longest_interval_s = 1500;
  std::vector<std::pair<const Heard*, const std::vector<Heard>*>> intervals;
  for (const auto& [tag, moored] : of_mooring) {
    // Several boats hear the same pings, which must not vote twice.
    const std::vector<Heard>* most = nullptr;
    for (const Hearing* boat : of_boats) {
      const auto own = boat->find(tag);
      if (own != boat->end() && (most == nullptr || own->second.size() > most->size())) most = &own->second;
    }
    for (std::size_t i = 0; most != nullptr && i + 1 < most->size(); ++i) {
      const Heard& ping = (*most)[i];
      if ((*most)[i + 1].time_s - ping.time_s < longest_interval_s &&
          (arrivals[ping.arrival].place_m - arrivals[moored.front().arrival].place_m).length() < earshot_m)
        intervals.emplace_back(&ping, &moored);
    }
  }
  ZoneVote vote{arrivals};
  for (std::size_t i = 0; i < intervals.size(); i += 1 + intervals.size() / most_intervals)
    vote.add(intervals[i].first, *intervals[i].second);
  return vote.winner_s();
}

}  // namespace lutra::tracking::moorings
