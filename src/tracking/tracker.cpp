#include "tracking/tracker.hpp"

#include <algorithm>

namespace lutra::tracking {

void Tracker::add(Arrival arrival) {
  if (!arrival.is_placed()) return;
  if (std::ranges::count(distrusted(arrival.time_s), arrival.receiver) > 0) arrival.clock_error_s = HUGE_VAL;
  if (tracks_.size() == max_tags && !tracks_.contains(arrival.tag)) {
    tracks_.erase(std::ranges::min_element(tracks_, {}, [](const auto& entry) {
      return std::pair{entry.second.is_believed(), entry.second.last_heard_s()};
    }));
  }
  const auto [track, is_new] = tracks_.try_emplace(arrival.tag);
  if (is_new && schedule_of) track->second.expect(schedule_of(arrival.tag));
  track->second.add(arrival, settings);
}

const TagTrack* Tracker::find(TagId tag) const {
  const auto found = tracks_.find(tag);
  return found != tracks_.end() ? &found->second : nullptr;
}

std::vector<Fix> Tracker::update() {
  std::vector<Fix> fixes;
  for (auto& [tag, track] : tracks_) {
    std::vector<Fix> own = track.update(settings, log);
    if (!own.empty() && check_clocks(track)) own = track.update(settings, log);
    std::ranges::copy(own, std::back_inserter(fixes));
  }
  return fixes;
}

bool Tracker::check_clocks(const TagTrack& track) {
  std::vector<ClockDoubt> doubts = track.doubt_clocks(settings);
  keep_clearest(doubts);
  for (const ClockDoubt& doubt : doubts) {
    if (std::ranges::includes(distrusted(doubt.time_s), doubt.suspects)) continue;
    for (const ReceiverId receiver : doubt.suspects) {
      doubted_at_s_[receiver] = doubt.time_s;
      for (auto& [tag, each] : tracks_) each.distrust(receiver);
    }
    if (on_doubt) on_doubt(doubt);
  }
  return !doubts.empty();
}

std::vector<ReceiverId> Tracker::distrusted(double time_s) const {
  std::vector<ReceiverId> receivers;
  for (const auto& [receiver, doubted_s] : doubted_at_s_) {
    if (std::abs(time_s - doubted_s) < boat_doubt_s) receivers.push_back(receiver);
  }
  return receivers;
}

void Tracker::keep_heard_between(double from_s, double to_s) {
  std::erase_if(tracks_, [&](const auto& entry) {
    return entry.second.last_heard_s() < from_s || entry.second.last_heard_s() > to_s;
  });
}

std::size_t Tracker::tag_count() const {
  return std::ranges::count_if(tracks_, [](const auto& entry) { return entry.second.is_believed(); });
}

}  // namespace lutra::tracking
