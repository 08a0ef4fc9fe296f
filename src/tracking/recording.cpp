#include "tracking/recording.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <set>
#include <span>

#include "tracking/few_moorings.hpp"
#include "tracking/smoother.hpp"
#include "tracking/tag_track.hpp"

namespace lutra::tracking {
namespace {

constexpr std::size_t progress_arrivals = 1000;

// @param on_progress is called after each `progress_arrivals`.
std::vector<Fix> track_tag(std::span<const Arrival> arrivals, const SettingsAt& settings_at,
                           const RecordingOptions& options, const std::function<void()>& on_progress = {}) {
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
  std::size_t count = 0;
  for (const Arrival& arrival : arrivals) {
    if (on_progress && ++count % progress_arrivals == 0) on_progress();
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
               const RecordingOptions& options, std::vector<Fix>& fixes) {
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

// What became of one tag's arrivals.
struct TagResult {
  std::vector<Fix> fixes;
  std::vector<ClockDoubt> doubts;
  std::vector<ClockDoubt> possible_steps;
};

bool is_same_step(const ClockDoubt& a, const ClockDoubt& b) {
  constexpr double reach_s = 300;
  constexpr double size_share = 0.35;
  return a.suspects == b.suspects && std::abs(a.time_s - b.time_s) < reach_s &&
         std::abs(a.error_s - b.error_s) < size_share * std::abs(a.error_s);
}

// The possible steps that two tags show alike, in order of time. Two fish seldom leap as one.
std::vector<ClockDoubt> shared_steps(const std::map<TagId, TagResult>& results) {
  std::vector<ClockDoubt> shared;
  for (auto own = results.begin(); own != results.end(); ++own) {
    for (const ClockDoubt& step : own->second.possible_steps) {
      const auto is_it = [&](const ClockDoubt& other) { return is_same_step(step, other); };
      const auto shows_it = [&](const auto& entry) { return std::ranges::any_of(entry.second.possible_steps, is_it); };
      if (std::ranges::none_of(shared, is_it) && std::any_of(std::next(own), results.end(), shows_it))
        shared.push_back(step);
    }
  }
  std::ranges::stable_sort(shared, {}, &ClockDoubt::time_s);
  return shared;
}

class Recording {
public:
  Recording(std::vector<Arrival> arrivals, const SettingsAt& settings_at, Clocks clocks,
            const RecordingOptions& options)
      : arrivals_{std::move(arrivals)}, given_settings_at_{settings_at}, clocks_{clocks}, options_{options} {
    std::erase_if(arrivals_, [](const Arrival& each) { return !each.is_placed(); });
    const auto key_of = [](const Arrival& each) { return std::pair{each.tag, each.time_s}; };
    if (!std::ranges::is_sorted(arrivals_, {}, key_of)) std::ranges::stable_sort(arrivals_, {}, key_of);
  }

  Tracks track() {
    const std::size_t receivers = count_receivers();
    Tracks tracks;
    // Each round removes or distrusts some timed arrivals, so the loop ends.
    for (;;) {
      track_changed_tags();
      std::vector<ClockDoubt> doubts = collect(&TagResult::doubts);
      if (doubts.empty()) break;
      keep_clearest(doubts);
      leave_out(doubts);
      std::ranges::move(doubts, std::back_inserter(tracks.doubts));
      // Where many clocks are wrong, those that seem to agree may do so by chance.
      const std::size_t left_out = receivers - count_receivers();
      tracks.is_refused = left_out > 1 && 3 * left_out >= receivers;
      if (tracks.is_refused) return tracks;
    }
    allow_for_shared_steps();
    arrivals_ = std::vector<Arrival>{};
    tracks.possible_steps = collect(&TagResult::possible_steps);
    tracks.fixes = collect(&TagResult::fixes);
    results_.clear();
    std::ranges::stable_sort(tracks.fixes, {}, &Fix::time_s);
    return tracks;
  }

private:
  bool is_watched(ReceiverId receiver) const {
    return clocks_ == Clocks::of_boats || (receiver < options_.is_watched.size() && options_.is_watched[receiver]);
  }

  template <class Item>
  std::vector<Item> collect(std::vector<Item> TagResult::* list) const {
    std::size_t count = 0;
    for (const auto& [tag, result] : results_) count += (result.*list).size();
    std::vector<Item> all;
    all.reserve(count);
    for (const auto& [tag, result] : results_) all.insert(all.end(), (result.*list).begin(), (result.*list).end());
    return all;
  }

  SettingsAt settings_now() const {
    return [this](double time_s) {
      Settings settings = given_settings_at_(time_s);
      settings.lacks_a_clock = settings.lacks_a_clock || lacks_a_clock_;
      return settings;
    };
  }

  // A clock that steps moves every tag, also those that swim too briskly to show it.
  void allow_for_shared_steps() {
    const std::vector<ClockDoubt> steps = shared_steps(results_);
    if (steps.empty()) return;
    std::vector<TagId> tags;
    tags.reserve(results_.size());
    for (const auto& [tag, result] : results_) tags.push_back(tag);
    options_.for_each(tags.size(), [&](std::size_t index) {
      const auto own = std::ranges::equal_range(arrivals_, tags[index], {}, &Arrival::tag);
      allow_for(steps, own, settings_now(), options_, results_.at(tags[index]).fixes);
    });
  }

  TagResult track_and_check(std::span<const Arrival> own, const std::function<void()>& on_progress) const {
    const SettingsAt settings_at = settings_now();
    const Settings settings = settings_at(own[own.size() / 2].time_s);
    TagResult result{track_tag(own, settings_at, options_, on_progress)};
    result.doubts = check_clocks(own, result.fixes, settings);
    if (!result.doubts.empty() || clocks_ == Clocks::of_boats) return result;
    // A watched clock needs no such allowance, since the bound on its error is known.
    result.possible_steps = find_possible_steps(own, result.fixes, settings);
    std::erase_if(result.possible_steps, [&](const ClockDoubt& step) { return is_watched(step.suspects.front()); });
    if (!result.possible_steps.empty()) allow_for(result.possible_steps, own, settings_at, options_, result.fixes);
    allow_for_few_moorings(own, settings, options_.smooths, result.fixes);
    return result;
  }

  // The longest go first, so that no core is left alone with one at the end.
  void track_changed_tags() {
    std::vector<std::pair<std::span<const Arrival>, TagResult*>> jobs;
    double total = 0;
    for (auto first = arrivals_.cbegin(); first != arrivals_.cend();) {
      const std::span own{first, std::ranges::upper_bound(first, arrivals_.cend(), first->tag, {}, &Arrival::tag)};
      if (const auto [result, is_new] = results_.try_emplace(first->tag); is_new) {
        jobs.emplace_back(own, &result->second);
        total += static_cast<double>(own.size());
      }
      first += std::ssize(own);
    }
    std::ranges::stable_sort(jobs, std::greater{}, [](const auto& job) { return job.first.size(); });
    std::mutex mutex;
    double done = 0;
    const auto count = [&](std::size_t arrivals) {
      const std::scoped_lock lock{mutex};
      done += static_cast<double>(arrivals);
      if (options_.progress) options_.progress("tracking", done / total);
    };
    options_.for_each(jobs.size(), [&](std::size_t index) {
      *jobs[index].second = track_and_check(jobs[index].first, [&] { count(progress_arrivals); });
      count(jobs[index].first.size() % progress_arrivals);
    });
  }

  std::size_t count_receivers() const {
    std::set<ReceiverId> receivers;
    for (const Arrival& arrival : arrivals_) receivers.insert(arrival.receiver);
    return receivers.size();
  }

  // A mooring's clock is never reset, and it may have been wrong before a step or after it. So all its arrivals are
  // dropped, unless it is watched.
  void leave_out(const std::vector<ClockDoubt>& doubts) {
    std::map<ReceiverId, std::set<double>> doubted_at_s;
    for (const ClockDoubt& doubt : doubts) {
      for (const ReceiverId receiver : doubt.suspects) doubted_at_s[receiver].insert(doubt.time_s);
    }
    const auto is_dropped = [&](const Arrival& each) {
      return doubted_at_s.contains(each.receiver) && !is_watched(each.receiver);
    };
    if (std::erase_if(arrivals_, is_dropped) > 0) {
      lacks_a_clock_ = true;
      results_.clear();
    }
    std::erase_if(results_, [](const auto& entry) { return !entry.second.doubts.empty(); });
    for (Arrival& arrival : arrivals_) {
      const std::set<double>& times_s = doubted_at_s[arrival.receiver];
      const auto next = times_s.lower_bound(arrival.time_s - boat_doubt_s);
      if (next == times_s.end() || *next >= arrival.time_s + boat_doubt_s || arrival.clock_error_s == HUGE_VAL)
        continue;
      arrival.clock_error_s = HUGE_VAL;
      results_.erase(arrival.tag);
    }
  }

  std::vector<Arrival> arrivals_;  // In order of tag, and then of time.
  const SettingsAt& given_settings_at_;
  Clocks clocks_;
  const RecordingOptions& options_;
  bool lacks_a_clock_ = false;
  std::map<TagId, TagResult> results_;  // A tag whose arrivals have changed has none.
};

}  // namespace

Tracks track_recording(std::vector<Arrival> arrivals, const SettingsAt& settings_at, Clocks clocks,
                       const RecordingOptions& options) {
  return Recording{std::move(arrivals), settings_at, clocks, options}.track();
}

}  // namespace lutra::tracking
