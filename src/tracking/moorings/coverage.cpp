#include "tracking/moorings/coverage.hpp"

#include <numeric>
#include <set>

#include "tracking/ping.hpp"

namespace lutra::tracking::moorings {
namespace {

constexpr const char* hears_none = "it hears no sync tag";
constexpr const char* unmatched = "too few of its sync pings match another receiver's";
constexpr const char* too_regular = "its sync tags ping too regularly to tell which ping is which";
constexpr const char* silent = "it shared no sync pings with the others";
constexpr const char* stepping = "its clock stepped, or strayed between two sync pings";
constexpr const char* misfitting = "its sync pings do not fit, as if it had been moved";
constexpr const char* misplaced = "its sync pings do not fit its listed place or sync tag";
constexpr const char* coarse = "its times are whole seconds, or have a large clock error";
constexpr const char* apart = "it shares no sync tag with the larger part of the array";
constexpr const char* untied = "too few pings tie the moorings' clocks to the boats'";

struct Group {
  std::set<ReceiverId> moorings;
  Cut span{HUGE_VAL, -HUGE_VAL};
  double length_s = 0;  // Of all its stretches.
};

// Whether a fish could be heard by both at once.
bool meet(const Group& a, const Group& b, const Array& array) {
  const double shared_s = std::min(a.span.to_s, b.span.to_s) - std::max(a.span.from_s, b.span.from_s);
  if (2 * shared_s < std::min(a.span.to_s - a.span.from_s, b.span.to_s - b.span.from_s)) return false;
  return std::ranges::any_of(a.moorings, [&](ReceiverId one) {
    return std::ranges::any_of(b.moorings, [&](ReceiverId other) {
      return one != other && (array.sites[one].place_m - array.sites[other].place_m).length() < earshot_m;
    });
  });
}

}  // namespace

Coverage::Coverage(std::span<const Arrival> arrivals, const Array& array, const Survey& survey,
                   std::span<const Sighting> sightings, const std::vector<bool>& is_ambiguous)
    : arrivals_{arrivals}, array_{array}, survey_{survey} {
  choose_groups();
  find_misfits(sightings);
  std::vector<bool> hears_sync(array.sites.size());
  for (const Arrival& each : arrivals) {
    if (array.beacon_of(each)) hears_sync[each.receiver] = true;
  }
  causes_.reserve(arrivals.size());
  for (const Arrival& each : arrivals)
    causes_.push_back(cause_of(each, hears_sync[each.receiver], is_ambiguous[each.receiver]));
  part_untied_from_boats();
}

// Two groups that hear the same fish need the same time. Unless boats give them that, the smaller is left out.
void Coverage::choose_groups() {
  std::vector<Group> groups(survey_.ties.size());
  for (const Stretch& stretch : survey_.timeline.stretches) {
    Group& group = groups[stretch.group];
    group.moorings.insert(stretch.receiver);
    group.span = {std::min(group.span.from_s, survey_.track_time_s(stretch, stretch.from_s)),
                  std::max(group.span.to_s, survey_.track_time_s(stretch, stretch.to_s))};
    group.length_s += stretch.to_s - stretch.from_s;
  }
  for (const Group& group : groups) group_sizes_.push_back(group.moorings.size());
  std::vector<std::size_t> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](std::size_t group) { return groups[group].length_s; });
  const auto is_tied = [&](std::size_t group) { return !survey_.ties[group].knots.empty(); };
  group_causes_.resize(groups.size());
  for (const std::size_t group : order) {
    const auto clashes = [&](std::size_t kept) {
      return !(is_tied(group) && is_tied(kept)) && meet(groups[group], groups[kept], array_);
    };
    if (group_sizes_[group] == 1 && !is_tied(group)) {
      group_causes_[group] = unmatched;
    } else if (std::ranges::any_of(kept_groups_, clashes)) {
      group_causes_[group] = apart;
    } else {
      kept_groups_.push_back(group);
    }
  }
}

// A mooring that has been dragged still fits one sync tag, by its clock, but not the others. So it has far more
// outliers in a row than echoes explain.
void Coverage::find_misfits(std::span<const Sighting> sightings) {
  constexpr std::size_t window = 30;
  constexpr std::size_t least_pings = 8;
  const double limit_m = std::max(3.0, 5 * survey_.clocks.usual_noise_m);
  const auto is_off = [&](const Sighting* each) { return std::abs(each->residual_m) > limit_m; };
  const auto time_of = [&](const Sighting* each) { return arrivals_[each->arrival].time_s; };
  std::vector<std::vector<const Sighting*>> of_stretches(survey_.timeline.stretches.size());
  for (const Sighting& each : sightings) of_stretches[each.stretch].push_back(&each);
  std::vector<double> shares;
  for (const auto& own : of_stretches) {
    if (own.size() >= least_pings)
      shares.push_back(static_cast<double>(std::ranges::count_if(own, is_off)) / static_cast<double>(own.size()));
  }
  misfits_.resize(array_.sites.size());
  if (shares.empty()) return;
  const double usual = median_of(shares);
  for (std::size_t index = 0; index < of_stretches.size(); ++index) {
    std::vector<const Sighting*>& own = of_stretches[index];
    if (own.size() < least_pings) continue;
    std::ranges::sort(own, {}, time_of);
    const Stretch& stretch = survey_.timeline.stretches[index];
    const std::size_t size = std::min(window, own.size());
    const double most_share = std::max(0.45, usual + 4.5 * std::sqrt(usual * (1 - usual) / static_cast<double>(size)));
    std::vector<Cut>& found = misfits_[stretch.receiver];
    for (std::size_t first = 0; first + size <= own.size(); ++first) {
      const auto some = std::span{own}.subspan(first, size);
      if (static_cast<double>(std::ranges::count_if(some, is_off)) <= most_share * static_cast<double>(size)) continue;
      const Cut cut{first == 0 ? stretch.from_s : time_of(some.front()),
                    first + size == own.size() ? stretch.to_s : time_of(some.back())};
      if (found.empty() || cut.from_s > found.back().to_s) found.push_back(cut);
      found.back().to_s = cut.to_s;
    }
  }
}

const char* Coverage::cause_of(const Arrival& arrival, bool hears_sync, bool is_ambiguous) const {
  if (!array_.is_mooring(arrival.receiver)) return nullptr;
  const Stretch* stretch = survey_.timeline.nearest(arrival.receiver, arrival.time_s);
  if (stretch == nullptr && !arrival.is_timed()) return coarse;
  if (survey_.moorings[arrival.receiver].is_misplaced) return misplaced;
  if (stretch == nullptr) return !hears_sync ? hears_none : is_ambiguous ? too_regular : unmatched;
  if (group_causes_[stretch->group] != nullptr) return hears_sync ? group_causes_[stretch->group] : hears_none;
  if (arrival.time_s < stretch->from_s || arrival.time_s > stretch->to_s) {
    if (arrival.time_s < stretch->from_s ? stretch->follows_step : stretch->precedes_step) return stepping;
    return hears_sync ? silent : hears_none;
  }
  const std::vector<Cut>& misfits = misfits_[arrival.receiver];
  const auto next = std::ranges::lower_bound(misfits, arrival.time_s, {}, &Cut::to_s);
  return next != misfits.end() && next->from_s <= arrival.time_s ? misfitting : nullptr;
}

// Where boats and an untied group hear one fish at about the same time, each ping would count twice, minutes apart. A
// group that can place a fish by itself is kept then, and otherwise the boats are.
void Coverage::part_untied_from_boats() {
  constexpr double reach_s = 1200;
  constexpr std::size_t enough_moorings = 3;
  enum Kind : std::uint8_t { boat, small_group, large_group };
  using Key = std::pair<TagId, double>;
  std::array<std::vector<std::size_t>, 3> of_kinds;
  for (std::size_t i = 0; i < arrivals_.size(); ++i) {
    if (causes_[i] != nullptr || !arrivals_[i].is_placed() || array_.beacon_of(arrivals_[i])) continue;
    const Stretch* stretch = survey_.timeline.holding(arrivals_[i]);
    if (stretch == nullptr) {
      of_kinds[boat].push_back(i);
    } else if (survey_.ties[stretch->group].knots.empty()) {
      of_kinds[group_sizes_[stretch->group] < enough_moorings ? small_group : large_group].push_back(i);
    }
  }
  if (of_kinds[boat].empty()) return;
  const auto key_of = [&](std::size_t i) { return Key{arrivals_[i].tag, arrivals_[i].time_s}; };
  for (std::vector<std::size_t>& list : of_kinds) std::ranges::sort(list, {}, key_of);
  for (const auto& [losers, winners] : {std::pair{small_group, boat}, std::pair{boat, large_group}}) {
    for (const std::size_t i : of_kinds[losers]) {
      const Arrival& own = arrivals_[i];
      const auto near = std::ranges::lower_bound(of_kinds[winners], Key{own.tag, own.time_s - reach_s}, {}, key_of);
      if (near != of_kinds[winners].end() && key_of(*near) < Key{own.tag, own.time_s + reach_s} &&
          (arrivals_[*near].place_m - own.place_m).length() < earshot_m)
        causes_[i] = untied;
    }
  }
}

void Coverage::list_left_out(std::vector<ReceiverFit>& fits) const {
  constexpr double same_spell_s = 1200;
  std::vector<std::vector<std::size_t>> of_receivers(fits.size());
  for (std::size_t i = 0; i < arrivals_.size(); ++i) of_receivers[arrivals_[i].receiver].push_back(i);
  for (ReceiverId receiver = 0; receiver < fits.size(); ++receiver) {
    std::vector<std::size_t>& own = of_receivers[receiver];
    std::ranges::stable_sort(own, {}, [&](std::size_t i) { return arrivals_[i].time_s; });
    std::vector<LeftOut>& spells = fits[receiver].left_out;
    const char* last = nullptr;
    for (const std::size_t i : own) {
      const double time_s = arrivals_[i].time_s;
      if (const char* cause = causes_[i]) {
        if (cause != last &&
            (spells.empty() || spells.back().cause != cause || time_s > spells.back().to_s + same_spell_s))
          spells.push_back({time_s, time_s, cause});
        spells.back().to_s = time_s;
      }
      last = causes_[i];
    }
    if (!spells.empty() && std::ranges::all_of(own, [&](std::size_t i) { return causes_[i] != nullptr; }))
      spells = {{.cause = causes_[own[own.size() / 2]]}};
  }
}

}  // namespace lutra::tracking::moorings
