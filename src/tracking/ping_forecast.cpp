#include "tracking/ping_forecast.hpp"

#include <algorithm>

namespace lutra::tracking {
namespace {

constexpr double largest_drift = 100e-6;
constexpr double usual_travel_s = 0.15;  // How much the travel times of two pings may differ.

}  // namespace

IntervalList::IntervalList(const std::vector<double>& intervals_s) {
  const auto is_possible = [](double interval_s) { return interval_s > 0.1 && interval_s < 1e6; };
  if (intervals_s.empty() || !std::ranges::all_of(intervals_s, is_possible)) return;
  // A list that repeats itself would fit in several places, so only its shortest cycle is kept.
  std::size_t size = 1;
  while (intervals_s.size() % size != 0 ||
         !std::equal(intervals_s.begin() + static_cast<std::ptrdiff_t>(size), intervals_s.end(), intervals_s.begin()))
    ++size;
  listed_s_.push_back(0);
  for (std::size_t i = 0; i < size; ++i) listed_s_.push_back(listed_s_.back() + intervals_s[i]);
}

// The length of the tag's second. A short lock says little about it, so the estimate is drawn towards one.
double IntervalList::Lock::rate() const {
  constexpr double telling_span_s = usual_travel_s / (largest_drift / 2);
  const double span_s = listed_s - first_listed_s;
  return 1 + (time_s - first_time_s - span_s) * span_s / (span_s * span_s + telling_span_s * telling_span_s);
}

double IntervalList::listed_at(std::int64_t index) const {
  const std::int64_t size = std::ssize(listed_s_) - 1;
  const std::int64_t within = (index % size + size) % size;
  const std::int64_t cycles = (index - within) / size;
  return static_cast<double>(cycles) * listed_s_.back() + listed_s_[static_cast<std::size_t>(within)];
}

std::int64_t IntervalList::index_after(double listed_s) const {
  const double cycles = std::floor(listed_s / listed_s_.back());
  const auto after = std::ranges::upper_bound(listed_s_, listed_s - cycles * listed_s_.back());
  return static_cast<std::int64_t>(cycles) * (std::ssize(listed_s_) - 1) + (after - listed_s_.begin());
}

// The listed time that is `gap_s` after `listed_s`, if there is one.
std::optional<double> IntervalList::match(double listed_s, double gap_s) const {
  const double slack_s = 0.5 + std::clamp(largest_drift * std::abs(gap_s) - usual_travel_s, 0.0, 2.0);
  const double found_s = listed_at(index_after(listed_s + gap_s - slack_s));
  return found_s <= listed_s + gap_s + slack_s ? std::optional{found_s} : std::nullopt;
}

void IntervalList::hear(double time_s) {
  constexpr std::size_t memory = 12;
  if (listed_s_.empty() || !(std::abs(time_s) < 1e12) || (!heard_s_.empty() && time_s < heard_s_.back() + 1)) return;
  heard_s_.push_back(time_s);
  if (heard_s_.size() > memory) heard_s_.pop_front();
  if (lock_) {
    if (const auto listed_s = match(lock_->listed_s, (time_s - lock_->time_s) / lock_->rate())) {
      lock_->time_s = time_s;
      lock_->listed_s = *listed_s;
      misfits_ = 0;
      unfitted_ /= 2;
      return;
    }
    // One misfit may be a false detection.
    if (++misfits_ > 1) lock_.reset();
  }
  unfitted_ = std::min(unfitted_ + 1, 1000);
  search();
}

void IntervalList::search() {
  constexpr double miss_cost = 3;
  // A list that has fitted few pings of many is probably another tag's.
  const double wrong_list_odds = 0.05 * std::max(1, unfitted_ - 3);
  constexpr double sure_share = 0.95;
  const std::size_t size = listed_s_.size() - 1;
  const double hit_gain = std::log(std::max(1.0, listed_s_.back() / static_cast<double>(size)));
  double total_odds = wrong_list_odds * static_cast<double>(size);
  double best_evidence = 0;
  Lock best{};
  for (std::size_t i = 0; i < size; ++i) {
    Lock place{heard_s_.back(), listed_s_[i], heard_s_.back(), listed_s_[i]};
    double evidence = 0;
    double most = 0;
    for (auto heard_s = heard_s_.rbegin() + 1; heard_s != heard_s_.rend() && evidence > most - 2.5 * miss_cost;
         ++heard_s) {
      const auto listed_s = match(place.first_listed_s, *heard_s - place.first_time_s);
      evidence += listed_s ? hit_gain : -miss_cost;
      if (!listed_s) continue;
      place.first_time_s = *heard_s;
      place.first_listed_s = *listed_s;
      most = std::max(most, evidence);
      if (evidence <= best_evidence) continue;
      best_evidence = evidence;
      best = place;
    }
    total_odds += std::exp(most);
  }
  if (std::exp(best_evidence) < sure_share * total_odds) return;
  lock_ = best;
  misfits_ = 0;
}

std::vector<double> IntervalList::foretell(double after_s, std::size_t count) const {
  if (!lock_) return {};
  const double rate = lock_->rate();
  const std::int64_t first = index_after(lock_->listed_s + std::max(0.05, (after_s - lock_->time_s) / rate));
  std::vector<double> times_s(count);
  for (std::size_t i = 0; i < count; ++i)
    times_s[i] = lock_->time_s + (listed_at(first + static_cast<std::int64_t>(i)) - lock_->listed_s) * rate;
  return times_s;
}

PingForecast forecast_pings(const Fix& last, const IntervalList& list, double after_s) {
  const Intervals& intervals = last.intervals;
  after_s = std::max(after_s, last.time_s);
  PingForecast forecast{.last_s = last.time_s,
                        .times_s = list.foretell(after_s, PingForecast::length),
                        .is_regular = intervals.is_regular(),
                        .is_listed = list.is_locked(),
                        .is_programmed = intervals.are_programmed,
                        .keeps_whole_seconds = intervals.are_whole_seconds};
  // The fewest intervals that reach past `after_s`.
  const double count = intervals.longest_s > 0 ? std::floor((after_s - last.time_s) / intervals.longest_s) + 1 : 0;
  if (!forecast.is_listed && forecast.is_regular) {
    for (std::size_t i = 0; i < PingForecast::length; ++i)
      forecast.times_s.push_back(last.time_s + (count + static_cast<double>(i)) * intervals.longest_s);
  }
  if (!forecast.times_s.empty()) {
    // A period that is found from the arrivals is in doubt by the fish's speed over that of sound.
    constexpr double period_doubt = 1e-3;
    constexpr double slowest_sound_mps = 1400;
    forecast.doubt_s = usual_travel_s + 2 * last.sigma_m / slowest_sound_mps +
                       (forecast.is_listed ? largest_drift : period_doubt) * (forecast.times_s.back() - last.time_s);
    forecast.earliest_s = forecast.times_s.front() - forecast.doubt_s;
    forecast.latest_s = forecast.times_s.front() + forecast.doubt_s;
  } else if (count > 0) {
    forecast.earliest_s = std::max(after_s, last.time_s + count * intervals.shortest_s);
    forecast.latest_s = after_s > last.time_s + intervals.shortest_s ? after_s + intervals.longest_s
                                                                     : last.time_s + intervals.longest_s;
  }
  return forecast;
}

}  // namespace lutra::tracking
