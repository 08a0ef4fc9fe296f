#include "tracking/recording.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "tracking/smoother.hpp"
#include "tracking/tag_track.hpp"

namespace lutra::tracking {
namespace {

std::vector<Fix> track_tag(std::span<const Arrival> arrivals, const SettingsAt& settings_at, RecordingOptions options) {
  TagTrack track;
  Smoother smoother{settings_at};
  Settings settings;
  if (options.believes_every_tag) track.believe();
  if (options.smooths) track.on_settled = [&](const Belief& belief) { smoother.add(belief); };
  std::vector<Fix> fixes;
  const auto update = [&] {
    for (const Fix& fix : track.update(settings)) {
      // A late arrival makes the track report its last ping again; only the first report is kept.
      constexpr double same_ping_s = 0.25;
      if (fixes.empty() || fix.time_s > fixes.back().time_s + same_ping_s) fixes.push_back(fix);
    }
  };
  for (const Arrival& arrival : arrivals) {
    if (!track.is_of_last_ping(arrival, settings)) update();
    settings = settings_at(arrival.time_s);
    track.add(arrival, settings);
  }
  update();
  track.finish();
  if (options.smooths) fixes = smoother.finish();
  std::ranges::stable_sort(fixes, {}, &Fix::time_s);
  return fixes;
}

// Widens each sigma until twice it also covers the fix of the same ping in `others`.
void cover(std::vector<Fix>& fixes, const std::vector<Fix>& others) {
  constexpr double same_ping_s = 1;
  if (others.empty()) return;
  for (Fix& fix : fixes) {
    const auto next = std::ranges::lower_bound(others, fix.time_s - same_ping_s, {}, &Fix::time_s);
    const Fix& other = next == others.end() ? others.back() : *next;
    fix.sigma_m = std::max(fix.sigma_m, other.sigma_m + (other.place_m - fix.place_m).length() / 2);
  }
}

// The data do not tell whether the tag leapt or a clock stepped, nor whether the clock was right before the step or
// after it. So the tag is tracked under both assumptions too, and sigma covers all three tracks.
void allow_for(const std::vector<ClockDoubt>& steps, std::span<const Arrival> arrivals, const SettingsAt& settings_at,
               RecordingOptions options, std::vector<Fix>& fixes) {
  std::map<ReceiverId, std::map<double, double>> errors_s;  // From each step on, if the clock began right.
  for (const ClockDoubt& step : steps) {
    auto& errors = errors_s.try_emplace(step.suspects.front(), std::map<double, double>{{-HUGE_VAL, 0}}).first->second;
    errors.emplace(step.time_s, errors.rbegin()->second + step.error_s);
  }
  for (const bool ends_right : {false, true}) {
    std::vector<Arrival> corrected{arrivals.begin(), arrivals.end()};
    for (Arrival& arrival : corrected) {
      const auto found = errors_s.find(arrival.receiver);
      if (found == errors_s.end()) continue;
      const auto& errors = found->second;
      arrival.time_s -=
          std::prev(errors.upper_bound(arrival.time_s))->second - (ends_right ? errors.rbegin()->second : 0);
    }
    std::ranges::stable_sort(corrected, {}, &Arrival::time_s);
    cover(fixes, track_tag(corrected, settings_at, options));
  }
}

// The arrivals are in order of tag, and then of time.
std::vector<ClockDoubt> track_tags(std::span<const Arrival> arrivals, const SettingsAt& settings_at, Clocks clocks,
                                   RecordingOptions options, Tracks& tracks) {
  std::vector<ClockDoubt> doubts;
  for (auto first = arrivals.begin(); first != arrivals.end();) {
    const std::span own{first, std::ranges::upper_bound(arrivals, first->tag, {}, &Arrival::tag)};
    const Settings settings = settings_at(own[own.size() / 2].time_s);
    std::vector<Fix> fixes = track_tag(own, settings_at, options);
    std::ranges::move(check_clocks(own, fixes, settings), std::back_inserter(doubts));
    // Boats need no such allowance, since each reports a bound on its clock's error.
    if (doubts.empty() && clocks == Clocks::of_moorings) {
      const std::vector<ClockDoubt> steps = find_possible_steps(own, fixes, settings);
      if (!steps.empty()) allow_for(steps, own, settings_at, options, fixes);
      std::ranges::copy(steps, std::back_inserter(tracks.possible_steps));
    }
    tracks.fixes.insert(tracks.fixes.end(), fixes.begin(), fixes.end());
    first += std::ssize(own);
  }
  std::ranges::stable_sort(tracks.fixes, {}, &Fix::time_s);
  return doubts;
}

std::size_t count_receivers(const std::vector<Arrival>& arrivals) {
  std::set<ReceiverId> receivers;
  for (const Arrival& arrival : arrivals) receivers.insert(arrival.receiver);
  return receivers.size();
}

// A mooring's clock is never reset, and it may have been wrong before a step or after it. So all its arrivals are
// dropped.
void leave_out(std::vector<Arrival>& arrivals, const std::vector<ClockDoubt>& doubts, Clocks clocks) {
  std::map<ReceiverId, std::set<double>> doubted_at_s;
  for (const ClockDoubt& doubt : doubts) {
    for (const ReceiverId receiver : doubt.suspects) doubted_at_s[receiver].insert(doubt.time_s);
  }
  if (clocks == Clocks::of_moorings) {
    std::erase_if(arrivals, [&](const Arrival& each) { return doubted_at_s.contains(each.receiver); });
    return;
  }
  for (Arrival& arrival : arrivals) {
    const std::set<double>& times_s = doubted_at_s[arrival.receiver];
    const auto next = times_s.lower_bound(arrival.time_s - boat_doubt_s);
    if (next != times_s.end() && *next < arrival.time_s + boat_doubt_s) arrival.clock_error_s = HUGE_VAL;
  }
}

}  // namespace

Tracks track_recording(std::vector<Arrival> arrivals, const SettingsAt& settings_at, Clocks clocks,
                       RecordingOptions options) {
  std::erase_if(arrivals, [](const Arrival& each) { return !each.is_placed(); });
  std::ranges::stable_sort(arrivals, {}, [](const Arrival& each) { return std::pair{each.tag, each.time_s}; });
  const std::size_t receivers = count_receivers(arrivals);
  Tracks tracks;
  const SettingsAt wary_settings_at = [&](double time_s) {
    Settings settings = settings_at(time_s);
    settings.lacks_a_clock = clocks == Clocks::of_moorings && !tracks.doubts.empty();
    return settings;
  };
  // Each round removes or distrusts some timed arrivals, so the loop ends.
  for (;;) {
    std::vector<ClockDoubt> doubts = track_tags(arrivals, wary_settings_at, clocks, options, tracks);
    if (doubts.empty()) return tracks;
    tracks.fixes.clear();
    tracks.possible_steps.clear();
    keep_clearest(doubts);
    leave_out(arrivals, doubts, clocks);
    std::ranges::move(doubts, std::back_inserter(tracks.doubts));
    // Where many clocks are wrong, those that seem to agree may do so by chance.
    const std::size_t left_out = receivers - count_receivers(arrivals);
    tracks.is_refused = left_out > 1 && 3 * left_out >= receivers;
    if (tracks.is_refused) return tracks;
  }
}

}  // namespace lutra::tracking
