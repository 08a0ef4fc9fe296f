#include "tracking/tag_track.hpp"

#include <algorithm>

#include "tracking/belief.hpp"
#include "tracking/ping_intervals.hpp"

namespace lutra::tracking {

void TagTrack::add(const Arrival& arrival, const Settings& settings) {
  const auto time_of = [](const Step& step) { return step.ping.time_s(); };
  auto step = std::ranges::min_element(steps_, {}, [&](const Step& each) {
    return each.ping.fits(arrival, settings.sound_speed_mps) ? std::abs(time_of(each) - arrival.time_s) : HUGE_VAL;
  });
  if (step != steps_.end() && step->ping.fits(arrival, settings.sound_speed_mps)) {
    if (!step->ping.add(arrival)) return;
  } else {
    step = std::ranges::upper_bound(steps_, arrival.time_s, {}, time_of);
    if (step == steps_.begin() && settled_) return;
    step = steps_.insert(step, {Ping{arrival}});
  }
  is_believed_ = is_believed_ || is_corroborated(static_cast<std::size_t>(step - steps_.begin()), settings);
  for (; step != steps_.end(); ++step) step->belief.reset();
  // Room for a backlog that comes all at once.
  keep_last(2 * memory);
}

// Whether another receiver or a nearby ping confirms this one. Noise makes false ids, but singly and with random data.
// Some protocols have only 256 ids, so one more ping counts fully only if its depth agrees.
bool TagTrack::is_corroborated(std::size_t index, const Settings& settings) const {
  constexpr double longest_wait_s = 200;
  constexpr double depth_change_m = 4;
  const Ping& ping = steps_[index].ping;
  int votes = 2 * (static_cast<int>(ping.arrivals().size()) - 1);
  for (const Step& step : steps_) {
    const Ping& other = step.ping;
    if (&other == &ping || std::abs(other.time_s() - ping.time_s()) > longest_wait_s ||
        (other.first().place_m - ping.first().place_m).length() > 3 * settings.hearing_range_m)
      continue;
    const auto depth_m = ping.tag_depth_m();
    const auto other_depth_m = other.tag_depth_m();
    const bool agrees = depth_m && other_depth_m && std::abs(*depth_m - *other_depth_m) <= depth_change_m;
    votes += agrees ? 2 : 1;
  }
  return votes >= 2;
}

// An untimed arrival that is near timed pings, but fits none, probably belongs to one of them and has a wrong stamp.
void TagTrack::drop_misplaced_untimed() {
  constexpr double reach_s = 30;
  std::vector<double> timed_s;
  for (const Step& step : steps_) {
    if (step.ping.first().is_timed()) timed_s.push_back(step.ping.time_s());
  }
  std::erase_if(steps_, [&](const Step& step) {
    return !step.belief && !step.ping.first().is_timed() &&
           std::ranges::any_of(timed_s, [&](double time_s) { return std::abs(time_s - step.ping.time_s()) < reach_s; });
  });
}

std::vector<ClockDoubt> TagTrack::doubt_clocks(const Settings& settings) const {
  std::vector<Arrival> arrivals;
  std::vector<Fix> fixes;
  for (const Step& step : steps_) {
    std::ranges::copy(step.ping.arrivals(), std::back_inserter(arrivals));
    if (step.belief) fixes.push_back(step.belief->fix);
  }
  std::ranges::stable_sort(arrivals, {}, &Arrival::time_s);
  std::ranges::stable_sort(fixes, {}, &Fix::time_s);
  return check_clocks(arrivals, fixes, settings);
}

void TagTrack::distrust(ReceiverId receiver) {
  bool is_changed = false;
  for (Step& step : steps_) {
    is_changed = step.ping.distrust(receiver) || is_changed;
    if (is_changed) step.belief.reset();
  }
}

void TagTrack::learn_intervals(const Settings& settings) {
  constexpr double stray_m = 15;
  constexpr double same_period_s = 0.05;  // The filter estimates smaller differences as `period_error`.
  std::vector<Gap> gaps;
  const Ping* last = nullptr;
  for (const Step& step : steps_) {
    if (last != nullptr) {
      const double length_s = step.ping.time_s() - last->time_s();
      const double moved_m = (step.ping.first().place_m - last->first().place_m).length() +
                             2 * settings.speed_mps * std::min(length_s, 300.0) + stray_m;
      const double clocks_s = std::min(step.ping.first().clock_error_s + last->first().clock_error_s, 1.0);
      gaps.push_back({length_s, moved_m / settings.sound_speed_mps + clocks_s});
    }
    last = &step.ping;
  }
  Intervals found = find_intervals(gaps);
  if (!found.is_regular() && could_be_of(gaps, programmed_)) found = programmed_;
  if (found.is_regular() && intervals_.is_regular() &&
      std::abs(found.shortest_s - intervals_.shortest_s) < same_period_s)
    found = intervals_;
  // The filter weighs whole seconds against no timekeeping itself, so this only says when that is worth the work.
  const double enough_evidence = intervals_.are_whole_seconds || programmed_.are_whole_seconds ? -1 : 3.5;
  found.are_whole_seconds = whole_second_evidence(gaps) > enough_evidence;
  // With a new beat, the kept pings say more about the position, so they are filtered again.
  if (const Beat beat = Beat::of(found); beat.period_s > 0 && beat != Beat::of(intervals_)) forget_beliefs();
  intervals_ = found;
}

void TagTrack::forget_beliefs() {
  for (Step& step : steps_) step.belief.reset();
}

void TagTrack::expect(const Schedule& schedule) {
  const std::vector<double>& list_s = schedule.intervals_s;
  programmed_ = {schedule.shortest_s, schedule.longest_s};
  if (!list_s.empty()) {
    programmed_ = {std::ranges::min(list_s), std::ranges::max(list_s),
                   std::ranges::all_of(list_s, [](double each_s) { return each_s == std::round(each_s); })};
  }
  programmed_.are_programmed = true;
  list_ = IntervalList{list_s};
}

std::optional<PingForecast> TagTrack::forecast(double after_s) const {
  if (steps_.empty() || !steps_.back().belief) return std::nullopt;
  return forecast_pings(steps_.back().belief->fix, list_, after_s);
}

void TagTrack::check_depths() {
  const bool was_counter = counter_.is_counter();
  for (Step& step : steps_) {
    const auto depth_m = step.ping.tag_depth_m();
    if (!step.is_reported && depth_m) counter_.add(step.ping.time_s(), *depth_m, intervals_);
  }
  if (counter_.is_counter() != was_counter) forget_beliefs();
}

std::vector<Fix> TagTrack::update(const Settings& settings, const ListeningLog& log) {
  if (!is_believed_ || steps_.empty() || steps_.back().belief) return {};
  drop_misplaced_untimed();
  if (steps_.back().belief) return {};
  const auto reported = std::ranges::find_if(steps_.rbegin(), steps_.rend(), &Step::is_reported).base();
  const bool is_revised = reported != steps_.begin() && !std::prev(reported)->belief;
  learn_intervals(settings);
  check_depths();

  std::vector<Fix> fixes;
  const Belief nothing;
  const Belief* last = settled_ ? settled_.get() : &nothing;
  for (auto step = steps_.begin(); step != steps_.end(); ++step) {
    if (!step->belief) {
      step->belief = std::make_shared<Belief>(
          last->after(counter_.is_counter() ? step->ping.without_depth() : step->ping, intervals_, log, settings));
    }
    last = step->belief.get();
    if (step >= reported && step->ping.first().is_timed()) list_.hear(last->fix.time_s);
    if (step >= reported || (is_revised && std::next(step) == reported)) fixes.push_back(last->fix);
    step->is_reported = true;
  }
  keep_last(memory);
  return fixes;
}

void TagTrack::keep_last(std::size_t count) {
  for (; steps_.size() > count; steps_.pop_front()) {
    if (!steps_.front().belief) continue;
    settled_ = steps_.front().belief;
    if (on_settled) on_settled(*settled_);
  }
}

}  // namespace lutra::tracking
