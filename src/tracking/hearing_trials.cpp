#include "tracking/hearing_trials.hpp"

#include <algorithm>
#include <utility>

#include "imc/positions.hpp"

namespace lutra::tracking {
namespace {

// Arrivals of one tag that are closer than this are of one ping.
constexpr double one_ping_s = 2.5;

// After so many unheard pings, nobody knows where the fish is.
constexpr int longest_silence_pings = 5;

// Pings soon after each other find the fish at the same unknown place, and the water in the same state.
double weight_of(const Exposure& exposure, double interval_s) {
  constexpr double located_m = 50;
  return std::min(interval_s / (exposure.sigma_m < located_m ? 30 : 120), 1.0);
}

}  // namespace

void HearingTrials::listen(double time_s, Position boat, double rpm) {
  constexpr double flat_m = 50'000;
  if (!origin_ || distance_m(*origin_, boat) > flat_m) {
    origin_ = boat;
    log_.clear();
  }
  log_.add({time_s, offset_between(*origin_, boat), rpm});
}

void HearingTrials::hear(const study::Tag& tag, double time_s, std::optional<Position> receiver, bool is_own) {
  constexpr std::size_t most_tags = 256;
  constexpr std::size_t most_waiting = 256;
  if (!std::isfinite(time_s) || (!is_own && !receiver)) return;
  const std::string name = tag.name();
  if (tags_.size() == most_tags && !tags_.contains(name))
    tags_.erase(std::ranges::min_element(tags_, {}, [](const auto& each) { return each.second.heard_s; }));
  const auto [entry, is_new] = tags_.try_emplace(name);
  Followed& followed = entry->second;
  if (is_new && listed_intervals) followed.listed = listed_intervals(tag);
  if (followed.last && time_s < followed.last->time_s + one_ping_s) return;

  auto ping = std::ranges::lower_bound(followed.waiting, time_s - one_ping_s, {}, &KnownPing::time_s);
  if (ping == followed.waiting.end() || ping->time_s > time_s + one_ping_s) {
    if (followed.waiting.size() == most_waiting) return;
    ping = followed.waiting.insert(ping, {time_s});
  }
  followed.heard_s = std::max(followed.heard_s, time_s);
  ping->is_heard_here = ping->is_heard_here || is_own;
  if (auto& place = is_own ? ping->own_place : ping->mate_place; !place) place = receiver;
}

void HearingTrials::hear(const imc::TagEstimate& estimate) {
  constexpr std::size_t most_kept = 16;
  const auto tag = tags_.find(estimate.tag);
  if (tag == tags_.end()) return;
  std::deque<imc::TagEstimate>& estimates = tag->second.estimates;
  while (!estimates.empty() && estimates.back().ping_time > estimate.ping_time - one_ping_s) estimates.pop_back();
  if (estimates.size() == most_kept) estimates.pop_front();
  estimates.push_back(estimate);
}

void HearingTrials::hear(const imc::PingForecast& forecast) {
  constexpr std::size_t most_kept = 32;
  const auto tag = tags_.find(forecast.tag);
  if (tag == tags_.end()) return;
  std::set<double>& foretold_s = tag->second.foretold_s;
  const double from_s = forecast.first_time > 0 ? forecast.first_time - one_ping_s : forecast.last_time;
  foretold_s.erase(foretold_s.lower_bound(from_s), foretold_s.end());
  for (const double time_s : {forecast.first_time, forecast.second_time, forecast.third_time, forecast.fourth_time}) {
    if (time_s > 0 && forecast.doubt < one_ping_s) foretold_s.insert(time_s);
  }
  while (foretold_s.size() > most_kept) foretold_s.erase(foretold_s.begin());
}

std::vector<HearingTrial> HearingTrials::take(double time_s) {
  // The code has to end, and the other boats' detections have to come over the link.
  constexpr double wait_s = 12;
  constexpr double memory_s = 1500;
  std::vector<HearingTrial> trials;
  std::erase_if(tags_, [&](const auto& each) { return std::abs(time_s - each.second.heard_s) > memory_s; });
  for (auto& [name, tag] : tags_) {
    // An id that has come only once may be noise.
    if (!tag.last && tag.waiting.size() < 2) continue;
    for (; !tag.waiting.empty() && tag.waiting.front().time_s < time_s - wait_s; tag.waiting.pop_front())
      judge(tag, tag.waiting.front(), trials);
    if (tag.waiting.empty()) count_silence(tag, time_s - wait_s, trials);
  }
  return trials;
}

Intervals HearingTrials::intervals_of(const Followed& tag) {
  if (tag.listed.longest_s > 0 || tag.estimates.empty()) return tag.listed;
  return {tag.estimates.back().shortest_interval, tag.estimates.back().longest_interval};
}

// A ping that boats near the fish all miss has probably collided with another, or was never sent.
bool HearingTrials::is_alone_with(const Followed& tag) {
  constexpr double company_s = 300;
  return tag.last && tag.last->own_place && tag.last->time_s - tag.mate_heard_s > company_s &&
         intervals_of(tag).longest_s > 0;
}

void HearingTrials::judge(Followed& tag, const KnownPing& ping, std::vector<HearingTrial>& trials) const {
  constexpr double excuse_if_back = 0.1;
  count_silence(tag, ping.time_s, trials);
  if (!tag.silence.pings.empty()) {
    tag.silence.excuse = excuse_if_back;
    trials.push_back(std::exchange(tag.silence, {}));
  }
  std::optional<Exposure> known;
  if (ping.mate_place) {
    known = exposure(tag, ping.time_s, *ping.mate_place, ping.time_s);
    tag.mate_heard_s = ping.time_s;
  } else if (is_alone_with(tag) && tag.missed < longest_silence_pings) {
    known = exposure(tag, ping.time_s, *tag.last->own_place, tag.last->time_s);
  }
  if (known) {
    // The misses before a ping are weighed by the mean interval, so a fair weight for the ping is the same.
    const Intervals intervals = intervals_of(tag);
    const double since_s = tag.last ? ping.time_s - tag.last->time_s : HUGE_VAL;
    const double interval_s = ping.mate_place ? since_s : (intervals.shortest_s + intervals.longest_s) / 2;
    trials.push_back({.pings = {{*known}}, .was_heard = ping.is_heard_here, .weight = weight_of(*known, interval_s)});
  }
  tag.last = ping;
  tag.missed = 0;
}

void HearingTrials::count_silence(Followed& tag, double until_s, std::vector<HearingTrial>& trials) const {
  constexpr double excuse_if_gone = 0.6;
  constexpr int moments_in_window = 8;
  if (!is_alone_with(tag)) return;
  const auto [shortest_s, longest_s] = intervals_of(tag);
  const double mean_s = (shortest_s + longest_s) / 2;
  const double last_s = tag.last->time_s;
  while (tag.missed < longest_silence_pings) {
    // The times between which the next ping was due.
    double from_s = last_s + (tag.missed == 0 ? shortest_s : (tag.missed + 0.5) * mean_s);
    double to_s = last_s + std::max(longest_s, (tag.missed + 1.5) * mean_s);
    const auto foretold = tag.foretold_s.upper_bound(last_s + one_ping_s);
    if (std::distance(foretold, tag.foretold_s.end()) > tag.missed) {
      from_s = to_s = *std::next(foretold, tag.missed);
    } else if (shortest_s == longest_s) {
      from_s = to_s = last_s + (tag.missed + 1) * mean_s;
    }
    if (to_s + one_ping_s > until_s) return;

    ++tag.missed;
    const int count = from_s == to_s ? 1 : moments_in_window;
    std::vector<Exposure> moments;
    for (int i = 0; i < count; ++i) {
      const double time_s = from_s + (to_s - from_s) * (i + 0.5) / count;
      if (const auto known = exposure(tag, time_s, *tag.last->own_place, last_s)) moments.push_back(*known);
    }
    if (std::ssize(moments) < count) continue;
    if (tag.silence.pings.empty()) tag.silence.weight = weight_of(moments[moments.size() / 2], mean_s);
    tag.silence.pings.push_back(std::move(moments));
  }
  if (tag.silence.pings.empty()) return;
  tag.silence.excuse = excuse_if_gone;
  trials.push_back(std::exchange(tag.silence, {}));
}

std::optional<Exposure> HearingTrials::exposure(const Followed& tag, double time_s, Position finder,
                                                double found_s) const {
  // A vaguer estimate rests on the range that is to be learnt.
  constexpr double vaguest_m = 100;
  constexpr double keeps_course_s = 120;
  const auto moment = log_.noisiest(time_s, time_s);
  if (!moment) return std::nullopt;
  const double axis_mps = speed_mps / std::sqrt(2.0);
  Exposure known{.rpm = moment->rpm,
                 .finder_m = offset_between(*origin_, finder) - moment->place_m,
                 .swum_m = axis_mps * (time_s - found_s)};
  const auto estimate = std::ranges::find_if(tag.estimates.rbegin(), tag.estimates.rend(),
                                             [&](const auto& each) { return each.ping_time < time_s - one_ping_s; });
  if (estimate == tag.estimates.rend() || !(estimate->sigma < vaguest_m)) return known;
  const double age_s = time_s - estimate->ping_time;
  known.estimate_m = offset_between(*origin_, imc::position_of(*estimate)) - moment->place_m +
                     NorthEast{estimate->north_speed, estimate->east_speed} * std::min(age_s, keeps_course_s);
  known.sigma_m = std::hypot(estimate->sigma, 0.7 * axis_mps * age_s, 1.0);
  return known;
}

}  // namespace lutra::tracking
