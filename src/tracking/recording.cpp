#include "tracking/recording.hpp"

#include <algorithm>
#include <span>

#include "tracking/smoother.hpp"
#include "tracking/track.hpp"

namespace lutra::tracking {
namespace {

std::vector<Fix> track_tag(std::span<const Arrival> arrivals, const Settings& settings, Hindsight hindsight) {
  Track track;
  Smoother smoother{settings};
  if (hindsight.believes_every_tag) track.believe();
  if (hindsight.smooths) track.on_settled = [&](const Belief& belief) { smoother.add(belief); };
  std::vector<Fix> fixes;
  const auto update = [&] {
    for (const Fix& fix : track.update(settings)) {
      // A straggler has revised the last ping.
      constexpr double same_ping_s = 0.25;
      if (fixes.empty() || fix.time_s > fixes.back().time_s + same_ping_s) fixes.push_back(fix);
    }
  };
  for (const Arrival& arrival : arrivals) {
    if (!track.is_of_last_ping(arrival, settings)) update();
    track.add(arrival, settings);
  }
  update();
  track.finish();
  return hindsight.smooths ? smoother.finish() : fixes;
}

}  // namespace

std::vector<Fix> track_recording(std::vector<Arrival> arrivals, const Settings& settings, Hindsight hindsight) {
  std::erase_if(arrivals, [](const Arrival& each) { return !each.is_placed(); });
  std::ranges::stable_sort(arrivals, {}, [](const Arrival& each) { return std::pair{each.tag, each.time_s}; });
  std::vector<Fix> fixes;
  for (auto first = arrivals.begin(); first != arrivals.end();) {
    const auto last = std::ranges::upper_bound(arrivals, first->tag, {}, &Arrival::tag);
    std::ranges::copy(track_tag({first, last}, settings, hindsight), std::back_inserter(fixes));
    first = last;
  }
  std::ranges::stable_sort(fixes, {}, &Fix::time_s);
  return fixes;
}

}  // namespace lutra::tracking
