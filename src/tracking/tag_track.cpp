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
  is_believed_ = is_believed_ || is_vouched_for(static_cast<std::size_t>(step - steps_.begin()), settings);
  for (; step != steps_.end(); ++step) step->belief.reset();
  // Room for a backlog that comes all at once.
  keep_last(2 * memory);
}

// A false id comes alone, with data that are as false. Some protocols have only 256 ids, so two of them can meet.
bool TagTrack::is_vouched_for(std::size_t index, const Settings& settings) const {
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

// An arrival whose time is a guess, and that fits no ping of the good clocks, is likely a misplaced copy of one.
void TagTrack::drop_stray_guesses() {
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

void TagTrack::learn_rhythm(const Settings& settings) {
  constexpr double stray_m = 15;
  constexpr double same_period_s = 0.05;  // The filter finds the rest.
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
  const Intervals found = find_rhythm(std::move(gaps));
  if (found.is_regular() && intervals_.is_regular() &&
      std::abs(found.shortest_s - intervals_.shortest_s) < same_period_s)
    return;
  // The pings that showed the period have more to tell now that it is known.
  if (found.is_regular()) {
    for (Step& step : steps_) step.belief.reset();
  }
  intervals_ = found;
}

std::vector<Fix> TagTrack::update(const Settings& settings, const ListeningLog& log) {
  if (!is_believed_ || steps_.empty() || steps_.back().belief) return {};
  drop_stray_guesses();
  if (steps_.back().belief) return {};
  const auto reported = std::ranges::find_if(steps_.rbegin(), steps_.rend(), &Step::is_reported).base();
  const bool is_revised = reported != steps_.begin() && !std::prev(reported)->belief;
  learn_rhythm(settings);

  std::vector<Fix> fixes;
  const Belief nothing;
  const Belief* last = settled_ ? settled_.get() : &nothing;
  for (auto step = steps_.begin(); step != steps_.end(); ++step) {
    if (!step->belief) step->belief = std::make_shared<Belief>(last->after(step->ping, intervals_, log, settings));
    last = step->belief.get();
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
