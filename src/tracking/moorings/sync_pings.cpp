#include "tracking/moorings/sync_pings.hpp"

#include <mutex>
#include <numeric>
#include <set>

namespace lutra::tracking::moorings {
namespace {

using Members = std::vector<std::uint32_t>;

// Sets of arrivals. Each is named by its lowest index, whatever the order in which they were joined.
class DisjointSets {
public:
  explicit DisjointSets(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

  void join(std::uint32_t a, std::uint32_t b) {
    a = root(a);
    b = root(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  // Those with several members.
  std::vector<Members> sets() {
    std::map<std::uint32_t, Members> by_root;
    for (std::uint32_t i = 0; i < parents_.size(); ++i) {
      if (const std::uint32_t first = root(i); first != i)
        by_root.try_emplace(first, 1, first).first->second.push_back(i);
    }
    std::vector<Members> all;
    all.reserve(by_root.size());
    for (auto& [first, members] : by_root) all.push_back(std::move(members));
    return all;
  }

private:
  std::uint32_t root(std::uint32_t i) {
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }

  std::vector<std::uint32_t> parents_;
};

std::vector<PairHistory> pairs_that_share_a_tag(const std::vector<Hearing>& hearings, const Array& array) {
  constexpr std::size_t least_pings = 4;
  std::map<std::uint32_t, std::vector<ReceiverId>> hearers;
  for (ReceiverId receiver = 0; receiver < hearings.size(); ++receiver) {
    for (const auto& [tag, own] : hearings[receiver]) {
      if (array.is_mooring(receiver) && own.front().is_sync && own.size() >= least_pings)
        hearers[tag].push_back(receiver);
    }
  }
  std::set<std::array<ReceiverId, 2>> pairs;
  for (const auto& [tag, receivers] : hearers) {
    for (std::size_t i = 0; i < receivers.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) pairs.insert({receivers[j], receivers[i]});
    }
  }
  std::vector<PairHistory> histories;
  histories.reserve(pairs.size());
  for (const auto& receivers : pairs) histories.push_back({receivers});
  return histories;
}

// Divides each receiver's matched arrivals at its cuts and silences.
Timeline divide(std::span<const Arrival> arrivals, const std::vector<Members>& pings,
                const std::vector<std::vector<Cut>>& cuts) {
  constexpr std::size_t least_pings = 3;
  std::vector<std::vector<double>> times_s(cuts.size());
  for (const Members& ping : pings) {
    for (const std::uint32_t index : ping) times_s[arrivals[index].receiver].push_back(arrivals[index].time_s);
  }
  Timeline timeline;
  timeline.of_receivers.resize(cuts.size());
  for (ReceiverId receiver = 0; receiver < cuts.size(); ++receiver) {
    std::vector<double>& own_s = times_s[receiver];
    const auto is_cut = [&own = cuts[receiver]](double from_s, double to_s) {
      const auto next = std::ranges::upper_bound(own, from_s, {}, &Cut::to_s);
      return next != own.end() && next->from_s < to_s;
    };
    std::erase_if(own_s, [&](double time_s) { return is_cut(time_s, time_s); });
    std::ranges::sort(own_s);
    // What a clock did in a long silence is not known, and does not matter.
    const auto steps_before = [&](std::size_t i) {
      return i > 0 && i < own_s.size() && own_s[i] - own_s[i - 1] < longest_silence_s && is_cut(own_s[i - 1], own_s[i]);
    };
    for (std::size_t first = 0, last = 0; first < own_s.size(); first = ++last) {
      while (last + 1 < own_s.size() && own_s[last + 1] - own_s[last] < longest_silence_s &&
             !is_cut(own_s[last], own_s[last + 1]))
        ++last;
      if (last - first + 1 < least_pings) continue;
      timeline.of_receivers[receiver].push_back(timeline.stretches.size());
      timeline.stretches.push_back({.receiver = receiver,
                                    .from_s = own_s[first],
                                    .to_s = own_s[last],
                                    .follows_step = steps_before(first),
                                    .precedes_step = steps_before(last + 1)});
    }
  }
  return timeline;
}

// The keeper is the stretch with the most pings. One that is nearly as good and has its clock in the midst of the
// others' is better, since that is likely to be nearer to UTC.
void form_groups(std::span<const Arrival> arrivals, SyncPings& pings) {
  Timeline& timeline = pings.timeline;
  std::vector<std::map<std::size_t, double>> links_s(timeline.stretches.size());  // How far each partner is ahead.
  std::vector<double> counts(timeline.stretches.size());
  for (std::size_t index = 0; index < pings.ends.size(); ++index) {
    const Sighting& first = pings.ping(index).front();
    for (const Sighting& each : pings.ping(index)) {
      const double ahead_s = arrivals[each.arrival].time_s - arrivals[first.arrival].time_s;
      links_s[first.stretch].try_emplace(each.stretch, ahead_s);
      links_s[each.stretch].try_emplace(first.stretch, -ahead_s);
      ++counts[each.stretch];
    }
  }
  std::vector<bool> is_grouped(counts.size());
  for (std::size_t seed = 0; seed < counts.size(); ++seed) {
    if (is_grouped[seed]) continue;
    is_grouped[seed] = true;
    std::vector<std::size_t> members{seed};
    for (std::size_t i = 0; i < members.size(); ++i) {
      for (const auto& [other, ahead_s] : links_s[members[i]]) {
        if (is_grouped[other]) continue;
        is_grouped[other] = true;
        timeline.stretches[other].ahead_s = timeline.stretches[members[i]].ahead_s + ahead_s;
        members.push_back(other);
      }
    }
    const auto ahead_of = [&](std::size_t member) { return timeline.stretches[member].ahead_s; };
    const auto count_of = [&](std::size_t member) { return counts[member]; };
    std::ranges::stable_sort(members, {}, ahead_of);
    const double middle_s = ahead_of(members[members.size() / 2]);
    const double enough = 0.9 * count_of(std::ranges::max(members, {}, count_of));
    const std::size_t keeper = std::ranges::min(members, {}, [&](std::size_t member) {
      return count_of(member) >= enough ? std::abs(ahead_of(member) - middle_s) : HUGE_VAL;
    });
    const double keeper_s = ahead_of(keeper);
    for (const std::size_t member : members) {
      timeline.stretches[member].ahead_s -= keeper_s;
      timeline.stretches[member].group = timeline.keepers.size();
    }
    timeline.keepers.push_back(keeper);
  }
}

}  // namespace

const Stretch* Timeline::nearest(ReceiverId receiver, double time_s) const {
  const std::vector<std::size_t>& own = of_receivers[receiver];
  if (own.empty()) return nullptr;
  const auto next = std::ranges::lower_bound(own, time_s, {}, [&](std::size_t index) { return stretches[index].to_s; });
  if (next == own.begin()) return &stretches[*next];
  const Stretch& before = stretches[*std::prev(next)];
  return next == own.end() || time_s - before.to_s < stretches[*next].from_s - time_s ? &before : &stretches[*next];
}

const Stretch* Timeline::holding(const Arrival& arrival) const {
  const Stretch* found = nearest(arrival.receiver, arrival.time_s);
  return found != nullptr && found->from_s <= arrival.time_s && arrival.time_s <= found->to_s ? found : nullptr;
}

std::vector<Hearing> sort_hearings(std::span<const Arrival> arrivals, const Array& array) {
  constexpr double longest_echo_s = 0.5;
  std::vector<Hearing> hearings(array.sites.size());
  for (std::uint32_t index = 0; index < arrivals.size(); ++index) {
    const Arrival& each = arrivals[index];
    if (!each.is_placed() || !each.is_timed()) continue;
    const auto beacon = array.beacon_of(each);
    const double range_m = beacon ? array.range_m(*beacon, each.place_m, each.receiver_depth_m) : 0;
    const auto tag = static_cast<std::uint32_t>(each.tag);
    hearings[each.receiver][tag].push_back(
        {each.time_s, static_cast<float>(range_m / array.sound_speed_mps), tag, index, beacon.has_value()});
  }
  for (Hearing& hearing : hearings) {
    for (auto& [tag, own] : hearing) {
      std::ranges::stable_sort(own, {}, &Heard::time_s);
      std::size_t kept = 1;
      for (const Heard& heard : own) {
        if (heard.time_s > own[kept - 1].time_s + longest_echo_s) own[kept++] = heard;
      }
      own.resize(kept);
    }
  }
  return hearings;
}

SyncPings gather_sync_pings(std::span<const Arrival> arrivals, const std::vector<Hearing>& hearings,
                            const Array& array) {
  SyncPings result;
  result.is_ambiguous.resize(hearings.size());
  std::vector<PairHistory> pairs = pairs_that_share_a_tag(hearings, array);
  DisjointSets same_pings{arrivals.size()};
  std::mutex mutex;
  double done = 0;
  array.for_each(pairs.size(), [&](std::size_t index) {
    PairHistory& pair = pairs[index];
    Matches matches = match_pings(hearings[pair.receivers[0]], hearings[pair.receivers[1]], false);
    pair.jumps = find_jumps(matches.all);
    if (!matches.all.empty()) pair.ends = {matches.all.front(), matches.all.back()};
    const std::scoped_lock lock{mutex};
    for (const Match& match : matches.all) same_pings.join(match.first->arrival, match.second->arrival);
    for (const ReceiverId receiver : pair.receivers)
      result.is_ambiguous[receiver] = result.is_ambiguous[receiver] || matches.is_ambiguous;
    array.report("matching sync pings", ++done / static_cast<double>(pairs.size()));
  });
  std::erase_if(pairs, [](const PairHistory& pair) { return pair.ends[0].first == nullptr; });

  std::vector<Members> pings = same_pings.sets();
  // A wrong match joins two pings, and some receiver then seems to hear one ping twice.
  std::erase_if(pings, [&](Members& ping) {
    const auto receiver_of = [&](std::uint32_t index) { return arrivals[index].receiver; };
    std::ranges::sort(ping, {}, receiver_of);
    return std::ranges::adjacent_find(ping, {}, receiver_of) != ping.end();
  });
  result.timeline = divide(arrivals, pings, blame_jumps(pairs, hearings.size()));
  for (const Members& ping : pings) {
    const std::size_t begin = result.sightings.size();
    for (const std::uint32_t index : ping) {
      if (const Stretch* stretch = result.timeline.holding(arrivals[index]))
        result.sightings.push_back({index, static_cast<std::uint32_t>(stretch - result.timeline.stretches.data())});
    }
    if (result.sightings.size() < begin + 2) {
      result.sightings.resize(begin);
    } else {
      result.ends.push_back(result.sightings.size());
    }
  }
  form_groups(arrivals, result);
  return result;
}

}  // namespace lutra::tracking::moorings
