#include "tracking/hearing_trials.hpp"

#include <algorithm>
#include <utility>

#include "imc/positions.hpp"

namespace lutra::tracking {
namespace {

// Arrivals of one tag that are closer than this are of one ping.
constexpr double one_ping_s = 2.5;

constexpr double tag_memory_s = 1500;

// Pings soon after each other find the water in the same state. And no model of fish is quite right, which matters most
// while no other boat or estimate shows where the fish is. @param unseen_s the time since one did.
double weight_of(double interval_s, double unseen_s) {
  return (unseen_s < 600 ? 0.85 : 0.55) * std::min(interval_s / 30, 1.0);
}

// A boat stops just before a ping and sets off just after it, and the log cannot tell whether that touched the code. So
// thrust at its edges excuses a miss, but does not show that the boat hears well with its propellers running.
std::optional<ListeningLog::Moment> during_code(const ListeningLog& log, double time_s, bool was_heard) {
  const double edge_s = was_heard ? 1 : 0;
  return log.noisiest(time_s + edge_s, time_s - edge_s);
}

}  // namespace

void HearingTrials::listen(double time_s, Position boat, double rpm) {
  constexpr double flat_m = 50'000;
  if (!origin_ || distance_m(*origin_, boat) > flat_m) {
    origin_ = boat;
    log_.clear();
    tags_.clear();
  }
  log_.add({time_s, offset_between(*origin_, boat), rpm});
}

void HearingTrials::hear(const study::Tag& tag, double time_s, std::optional<Position> receiver, bool is_own) {
  constexpr std::size_t most_tags = 64;
  constexpr std::size_t most_waiting = 256;
  if (!std::isfinite(time_s) || (!is_own && !receiver)) return;
  const std::string name = tag.name();
  if (tags_.size() == most_tags && !tags_.contains(name))
    tags_.erase(std::ranges::min_element(tags_, {}, [](const auto& each) { return each.second.heard_s; }));
  Followed& followed = tags_.try_emplace(name, Followed{.tag = tag}).first->second;
  if (time_s < followed.judged_s + one_ping_s) return;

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

void HearingTrials::judge(double time_s, HearingEvidence& evidence, double scale) {
  // The code has to end, and the other boats' detections have to come over the link.
  constexpr double wait_s = 12;
  std::erase_if(tags_, [&](const auto& each) { return std::abs(time_s - each.second.heard_s) > tag_memory_s; });
  if (!origin_) return;
  for (auto& [name, tag] : tags_) {
    tag.intervals = intervals_of(tag);
    // An id that nobody expects and that has come only once may be noise.
    if (!tag.whereabouts && tag.waiting.size() < 2 && tag.intervals.longest_s == 0) continue;
    if (tag.whereabouts) tag.whereabouts->scale = scale;
    for (; !tag.waiting.empty() && tag.waiting.front().time_s < time_s - wait_s; tag.waiting.pop_front()) {
      judge_silence(tag, tag.waiting.front().time_s, evidence);
      judge_ping(tag, tag.waiting.front(), evidence);
    }
    if (tag.waiting.empty()) judge_silence(tag, time_s - wait_s, evidence);
  }
}

Intervals HearingTrials::intervals_of(const Followed& tag) const {
  // As in the usual 30 to 90 s.
  constexpr double usual_spread = 3;
  const Intervals given = given_intervals ? given_intervals(tag.tag) : Intervals{};
  if (given.shortest_s > 0) return given;
  const Intervals seen = tag.estimates.empty()
                             ? Intervals{}
                             : Intervals{tag.estimates.back().shortest_interval, tag.estimates.back().longest_interval};
  // Where many pings are missed, the gaps that are seen are too long.
  if (seen.longest_s > 0 && (given.longest_s == 0 || seen.longest_s < given.longest_s)) return seen;
  return {given.longest_s / usual_spread, given.longest_s};
}

// A ping that all boats round a located fish miss has collided with another, or was never sent.
bool HearingTrials::counts_all_pings(const Followed& tag, double time_s) {
  constexpr double lately_s = 300;
  return tag.whereabouts && tag.intervals.longest_s > 0 &&
         time_s - std::min(tag.mate_heard_s, tag.located_s) > lately_s;
}

void HearingTrials::judge_ping(Followed& tag, const KnownPing& ping, HearingEvidence& evidence) const {
  constexpr double located_m = 25;
  const double mean_s = (tag.intervals.shortest_s + tag.intervals.longest_s) / 2;
  const double weight = weight_of(mean_s > 0 ? mean_s : ping.time_s - tag.judged_s,
                                  ping.mate_place ? 0 : ping.time_s - std::max(tag.mate_heard_s, tag.located_s));
  const bool is_fair = ping.mate_place || counts_all_pings(tag, ping.time_s);
  const auto moment = is_fair ? during_code(log_, ping.time_s, ping.is_heard_here) : std::nullopt;
  const auto finder = ping.mate_place ? ping.mate_place : moment ? std::nullopt : ping.own_place;
  tag.judged_s = ping.time_s;
  tag.missed = 0;
  if (ping.mate_place) tag.mate_heard_s = ping.time_s;
  if (tag.whereabouts) {
    tag.whereabouts->advance(ping.time_s);
    if (finder) tag.whereabouts->hear(offset_between(*origin_, *finder));
  } else if (finder) {
    tag.whereabouts.emplace(ping.time_s, offset_between(*origin_, *finder), speed_mps);
  } else {
    return;
  }
  if (moment) evidence.add(tag.whereabouts->listen({&*moment, 1}, ping.is_heard_here), ping.is_heard_here, weight);

  // The estimate comes last, since whether there is one depends on who heard the ping.
  for (const imc::TagEstimate& estimate : tag.estimates) {
    if (std::abs(estimate.ping_time - ping.time_s) > one_ping_s || !(estimate.sigma < located_m)) continue;
    tag.whereabouts->locate(offset_between(*origin_, imc::position_of(estimate)), estimate.sigma,
                            {estimate.north_speed, estimate.east_speed});
    tag.located_s = ping.time_s;
  }
}

void HearingTrials::judge_silence(Followed& tag, double until_s, HearingEvidence& evidence) const {
  // More tell little, and would cost much for a fast tag.
  constexpr int most_missed = 30;
  constexpr int moments_in_window = 6;
  const double shortest_s = tag.intervals.shortest_s;
  const double longest_s = tag.intervals.longest_s;
  const double mean_s = (shortest_s + longest_s) / 2;
  while (tag.whereabouts && mean_s > 0 && tag.missed < most_missed) {
    // The times between which the next ping was due.
    double from_s = tag.judged_s + (tag.missed == 0 ? shortest_s : (tag.missed + 0.5) * mean_s);
    double to_s = tag.judged_s + std::max(longest_s, (tag.missed + 1.5) * mean_s);
    const auto foretold = tag.foretold_s.upper_bound(tag.judged_s + one_ping_s);
    if (std::distance(foretold, tag.foretold_s.end()) > tag.missed) {
      from_s = to_s = *std::next(foretold, tag.missed);
    } else if (shortest_s == longest_s) {
      from_s = to_s = tag.judged_s + (tag.missed + 1) * mean_s;
    }
    if (to_s + one_ping_s > until_s) return;

    ++tag.missed;
    const int count = from_s == to_s ? 1 : moments_in_window;
    std::vector<ListeningLog::Moment> moments;
    for (int i = 0; i < count; ++i) {
      const double time_s = from_s + (to_s - from_s) * (i + 0.5) / count;
      if (const auto moment = during_code(log_, time_s, false)) moments.push_back(*moment);
    }
    tag.whereabouts->advance((from_s + to_s) / 2);
    if (std::ssize(moments) == count && counts_all_pings(tag, from_s))
      evidence.add(tag.whereabouts->listen(moments, false), false,
                   weight_of(mean_s, from_s - std::max(tag.mate_heard_s, tag.located_s)));
  }
}

}  // namespace lutra::tracking
