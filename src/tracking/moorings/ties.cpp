#include "tracking/moorings/ties.hpp"

#include "tracking/moorings/zone_offset.hpp"
#include "tracking/ping.hpp"

namespace lutra::tracking::moorings {
namespace {

constexpr double longest_absence_s = 3600;
constexpr double visit_margin_s = 900;

struct Offset {
  double time_s = 0;
  double ahead_s = 0;
};

// The median of the few offsets from that one on, which a wrong match does not move.
double offset_from_s(std::span<const Offset> offsets, std::size_t first) {
  constexpr std::size_t few = 5;
  std::vector<double> near_s;
  for (const Offset& each : offsets.first(std::min(first + few, offsets.size())).last(std::min(few, offsets.size())))
    near_s.push_back(each.ahead_s);
  return median_of(std::move(near_s));
}

void add_visits(ReceiverId mooring, std::span<const Offset> offsets, Timeline& timeline) {
  constexpr double step_s = 1.5;
  const auto steps_before = [&](std::size_t i) {
    return i > 0 && i < offsets.size() && std::abs(offsets[i].ahead_s - offsets[i - 1].ahead_s) > step_s;
  };
  for (std::size_t first = 0, last = 0; first < offsets.size(); first = ++last) {
    while (last + 1 < offsets.size() && offsets[last + 1].time_s - offsets[last].time_s < longest_absence_s &&
           !steps_before(last + 1))
      ++last;
    timeline.of_receivers[mooring].push_back(timeline.stretches.size());
    timeline.keepers.push_back(timeline.stretches.size());
    timeline.stretches.push_back({.receiver = mooring,
                                  .from_s = offsets[first].time_s - (steps_before(first) ? 0 : visit_margin_s),
                                  .to_s = offsets[last].time_s + (steps_before(last + 1) ? 0 : visit_margin_s),
                                  .follows_step = steps_before(first),
                                  .precedes_step = steps_before(last + 1),
                                  .group = timeline.keepers.size() - 1});
  }
}

}  // namespace

Ties tie_roughly(std::span<const Arrival> arrivals, const std::vector<Hearing>& hearings, const Array& array,
                 Timeline& timeline) {
  constexpr double spacing_s = 600;
  constexpr std::size_t least_pings = 3;
  std::vector<const Hearing*> boats;
  for (ReceiverId receiver = 0; receiver < hearings.size(); ++receiver) {
    if (array.sites[receiver].is_boat) boats.push_back(&hearings[receiver]);
  }
  std::vector<std::vector<Match>> matches(hearings.size());
  array.for_each(boats.empty() ? 0 : hearings.size(), [&](std::size_t mooring) {
    if (!array.is_mooring(mooring)) return;
    const double zone_s = find_zone_offset_s(arrivals, boats, hearings[mooring]);
    for (const Hearing* boat : boats)
      std::ranges::copy(match_pings(*boat, hearings[mooring], true, zone_s).all, std::back_inserter(matches[mooring]));
    std::ranges::stable_sort(matches[mooring], {}, [](const Match& match) { return match.second->time_s; });
  });

  std::map<std::size_t, std::vector<Offset>> of_groups;
  for (ReceiverId mooring = 0; mooring < matches.size(); ++mooring) {
    if (timeline.of_receivers[mooring].empty()) {
      std::vector<Offset> own;
      for (const Match& match : matches[mooring]) own.push_back({match.second->time_s, match.offset_s()});
      add_visits(mooring, own, timeline);
    }
    for (const Match& match : matches[mooring]) {
      const Stretch* stretch = timeline.holding(arrivals[match.second->arrival]);
      if (stretch == nullptr) continue;
      const double time_s = stretch->group_time_s(match.second->time_s);
      of_groups[stretch->group].push_back({time_s, match.offset_s() + time_s - match.second->time_s});
    }
  }
  Ties ties(timeline.keepers.size());
  for (auto& [group, offsets] : of_groups) {
    if (offsets.size() < least_pings) continue;
    std::ranges::stable_sort(offsets, {}, &Offset::time_s);
    std::vector<double> times_s;
    std::ranges::transform(offsets, std::back_inserter(times_s), &Offset::time_s);
    ties[group].cover(times_s, spacing_s, spacing_s / 2, longest_absence_s);
    for (Curve::Knot& knot : ties[group].knots) {
      // A knot after a visit's end takes that visit's offset, and not the next one's.
      const std::size_t next = std::ranges::lower_bound(times_s, knot.time_s) - times_s.begin();
      const bool is_past = next >= least_pings && (next == times_s.size() || times_s[next] > knot.time_s + spacing_s);
      knot.value = offset_from_s(offsets, is_past ? next - least_pings : next) * nominal_speed_mps;
    }
  }
  return ties;
}

}  // namespace lutra::tracking::moorings
