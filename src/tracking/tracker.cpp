#include "tracking/tracker.hpp"

#include <algorithm>

namespace lutra::tracking {

void Tracker::add(const Arrival& arrival) {
  if (!arrival.is_placed()) return;
  if (tracks_.size() == max_tags && !tracks_.contains(arrival.tag)) {
    tracks_.erase(std::ranges::min_element(tracks_, {}, [](const auto& entry) {
      return std::pair{entry.second.is_believed(), entry.second.last_heard_s()};
    }));
  }
  tracks_[arrival.tag].add(arrival, settings);
}

std::vector<Fix> Tracker::update() {
  std::vector<Fix> fixes;
  for (auto& [tag, track] : tracks_) std::ranges::copy(track.update(settings, log), std::back_inserter(fixes));
  return fixes;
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
